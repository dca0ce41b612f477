; Runs leaky children of both widths many times, and finds that nothing was lost or disturbed.
%include "dpmi/client.inc"
        begin_client
        hook 0205h, 60h, mine
        mov bx, 0Ch
        succeeds 000Dh
        pair cx, dx, 1234h
        succeeds 0008h
        call measure
        mov [before], eax

        mov bp, 150
.again: run_child child16, no_tail
        expect_eq al, 7
        run_child child32, no_tail
        expect_eq al, 7
        dec bp
        jnz .again
        run_child child32, crash_tail
        expect_eq al, 0FFh
        run_child child16, real_tail
        expect_eq al, 9

        call measure
        expect_eq eax, [before]
        mov bx, 0Ch
        lsl ax, bx
        expect_eq ax, 1234h
        int 60h
        expect_eq ax, 'me'
        ; A hook that a child left on INT 1Ch would be called now.
        hlt
        hlt
        end_client

mine:   mov ax, 'me'
        xiret

; A sum of the next selector, the free DOS memory and the extended memory in use.
measure:
        mov cx, 1
        succeeds 0000h
        movzx ebx, ax
        mov esi, ebx
        succeeds 0001h
        mov bx, 0FFFFh
        dpmi 0100h
        add esi, ebx
        mov xdi, information
        succeeds 050Bh
        mov eax, [information]
        add eax, esi
        ret

child16: db 'child16.com', 0
child32: db 'child32.com', 0
no_tail: db 0, 13
crash_tail: db 1, 'c', 13
real_tail: db 1, 'r', 13
before: dd 0
information: times 80h db 0
