; Copies standard input to standard output, then says so on standard error.
; Exits with 1 if a read fails, and with 2 if a write is short.
%include "check.inc"
        org 100h

copy:   xor bx, bx
        mov cx, 8000h
        mov dx, buffer
        dos 3Fh
        jc unreadable
        mov cx, ax
        jcxz finished
        inc bx
        dos 40h
        cmp ax, cx
        je copy
        dos 4C02h
unreadable:
        dos 4C01h
finished:
        mov bx, 2
        mov cx, buffer - message
        mov dx, message
        dos 40h
        ret

message db "done", 10
buffer:
