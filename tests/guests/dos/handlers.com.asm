; INT 23h and INT 24h. The keys must be Ctrl-C, a, Ctrl-C, b and Ctrl-C; the last ends it.
%include "check.inc"
        org 100h

        xor dl, dl
        dos 3301h

        ; The handler has the write tried again, and then has it fail.
        mov dx, on_error
        dos 2524h
        mov bx, 4
        mov cx, 1
        mov di, 1234h
        dos 40h
        expect_error 5
        expect_eq di, 1234h
        expect_eq byte [errors], 2
        expect_eq sp, 0FFFEh

        mov dx, go_on_by_iret
        dos 2523h
        dos 08h
        expect_eq al, 'a'
        mov dx, go_on_by_retf
        dos 2523h
        dos 08h
        expect_eq al, 'b'
        expect_eq byte [breaks], 2
        expect_eq sp, 0FFFEh
        mov dx, give_up
        dos 2523h
        dos 08h
        checks_pass

on_error:
        mov es, bp
        expect_eq dword [es:si + 10], "PRN "
        expect_eq di, 0Ah
        dos 30h
        inc byte [cs:errors]
        mov al, [cs:errors]
        add al, al
        dec al
        iret

go_on_by_iret:
        inc byte [cs:breaks]
        iret
go_on_by_retf:
        inc byte [cs:breaks]
        clc
        retf
give_up:
        stc
        retf

errors  db 0
breaks  db 0
