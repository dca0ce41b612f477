; Opens TABLE.DBF in the sharing mode whose digit is the tail, and prints a dot. When its input ends
; it adds a record, with a message on each of the other two streams before it.
%include "check.inc"
        org 100h
        mov bl, [82h]
        shl bl, 4
        or bx, 2
        xor cx, cx
        mov dx, 11h
        mov si, table
        dos 6C00h
        expect nc
        mov di, ax
        mov dl, '.'
        dos 02h
        dos 08h
        mov bx, 2
        mov cx, 3
        mov dx, table
        dos 40h
        mov bx, di
        mov cx, 2
        mov dx, record
        dos 40h
        checks_pass

table: db 'TABLE.DBF', 0
record: db 'ok'
