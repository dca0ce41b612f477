; Prints AX in hexadecimal, and a space, on standard output.
report: pusha
        mov bx, ax
        mov cx, 4
.digit: rol bx, 4
        mov al, bl
        and al, 0Fh
        cmp al, 10
        sbb al, 69h
        das
        mov dl, al
        dos 06h
        loop .digit
        mov dl, ' '
        dos 06h
        popa
        ret
