; Passes for a DJGPP program by its stub's signature. Its standard input must be a pipe.
; It prints the first 13 characters of its command tail.
%include "check.inc"

section header
        db "MZ"
        dw 0, 2
        dw 0, 2
        dw 0, 1
        dw 0, 1024 - 32, 0
        dw start, 0
        times 32 - ($ - $$) db 0

section image follows=header vstart=0
        db "go32stub"
start:  xor bx, bx
        dos 4400h
        and dl, 83h
        expect_eq dl, 80h

        ; Extenders switch modes by themselves unless this passes for virtual-8086 mode.
        smsw ax
        test al, 1
        expect nz
        push word 0200h
        popf
        pushf
        pop ax
        expect_eq ah, 32h

        cmp byte [80h], 13
        jb .printed
        inc bx
        mov cx, 13
        mov dx, 81h
        dos 40h
.printed:
        checks_pass
        times 1024 - 32 - ($ - $$) db 0
