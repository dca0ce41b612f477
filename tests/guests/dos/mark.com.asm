; Opens the file that its tail names, and writes MARK in it, then the current drive and folder. A
; failure exits with the error of DOS.
%include "check.inc"
        org 100h

        movzx bx, byte [80h]
        mov byte [81h + bx], 0
        dos 19h
        add [drive], al
        xor dl, dl
        mov si, folder
        dos 47h
        mov dx, 82h
        dos 3D01h
        jc .exit
        mov bx, ax
        mov dx, mark
        mov si, dx
.end:   lodsb
        test al, al
        jnz .end
        lea cx, [si - 1]
        sub cx, dx
        dos 40h
        jc .exit
        xor al, al
.exit:  dos 4Ch

mark:   db 'MARK '
drive:  db 'A:\'
folder: times 64 db 0
