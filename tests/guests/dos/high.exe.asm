; An MZ file whose minimum and maximum allocation are both 0, like the kernel of Windows 3.0.
%include "check.inc"

section header
        db "MZ"
        dw 0, 2                 ; Two whole pages.
        dw 1, 2                 ; One relocation; two paragraphs of header.
        dw 0, 0
        dw 0, 1024 - 32, 0      ; SS, SP, checksum
        dw start, 0
        dw relocations, 0
relocations:
        dw own_segment, 0

section image follows=header vstart=0
own_segment dw 0
start:  mov ax, cs
        expect_eq ax, [cs:own_segment]
        mov bx, ss
        expect_eq ax, bx
        add ax, (1024 - 32) / 16
        expect_eq ax, [2]
        expect_eq ax, 0A000h
        checks_pass
        times 1024 - 32 - ($ - $$) db 0
