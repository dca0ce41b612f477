; Starts itself as a child that hooks INT 60h and stays resident through INT 27h.
%include "check.inc"
%include "dos/exec.inc"
        org 100h

        jmp start
hook:   mov ax, cs
        iret
resident_end:

start:  cmp byte [80h], 0
        jne child
        shrink
        exec 4B00h, self, tail
        dos 4Dh
        expect_eq ax, 0300h
        int 60h
        mov bx, ax
        dec ax
        mov es, ax
        expect_eq [es:1], bx
        expect_eq word [es:3], (resident_end - $$ + 100h + 15) / 16
        expect_eq dword [es:8], "RESI"

        ; CP/M's way into DOS.
        mov cl, 19h
        call 5
        expect_eq al, 2
        checks_pass

child:  mov dx, hook
        dos 2560h
        mov dx, resident_end
        int 27h

self    db "RESIDENT.COM", 0
tail    db 1, "c", 13
        exec_data
