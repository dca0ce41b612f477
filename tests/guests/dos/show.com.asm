; Prints its command tail in brackets. If the tail begins with a digit, that is the exit code; if
; with "e", the environment and the program's path follow.
%include "check.inc"
        org 100h

        mov dl, '['
        dos 02h
        mov si, 81h
.tail:  lodsb
        cmp al, 13
        je .close
        mov dl, al
        dos 02h
        jmp .tail
.close: mov dl, ']'
        dos 02h
        call new_line

        mov al, [82h]
        cmp al, 'e'
        je environment
        sub al, '0'
        cmp al, 9
        ja .plain
        dos 4Ch
.plain: int 20h

environment:
        mov ds, [2Ch]
        xor si, si
.next:  call print
        cmp byte [si], 0
        jne .next
        add si, 3
        call print
        dos 4C00h

print:  lodsb
        test al, al
        jz new_line
        mov dl, al
        dos 02h
        jmp print
new_line:
        mov dl, 13
        dos 02h
        mov dl, 10
        dos 02h
        ret
