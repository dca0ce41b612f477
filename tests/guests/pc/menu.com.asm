; Draws in colour on the text screen, and exits with the character of the next key.
%include "check.inc"
        org 100h
        push 0B800h
        pop es
        mov di, (10 * 80 + 30) * 2
        mov si, text
        mov cx, text_end - text
        mov ah, 1Eh
draw:   lodsb
        stosw
        loop draw
        mov ah, 0
        int 16h
        dos 4Ch

text:   db 0BAh, "Menu"
text_end:
