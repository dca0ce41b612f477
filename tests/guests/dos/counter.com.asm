; Adds 25 to the word in the file COUNT, one at a time under a lock, and leaves a temporary file.
%include "check.inc"
        org 100h

; on_count FUNCTION: the lock and unlock functions, on the file's first two bytes.
%macro on_count 1
        xor cx, cx
        xor dx, dx
        xor si, si
        mov di, 2
        dos %1
%endmacro

; transfer FUNCTION
%macro transfer 1
        xor cx, cx
        xor dx, dx
        dos 4200h
        mov cx, 2
        mov dx, count
        dos %1
        expect nc
%endmacro

        xor cx, cx
        mov dx, temporary
        dos 5Ah
        expect nc
        mov dx, name
        dos 3D42h
        expect nc
        mov bx, ax
        mov bp, 25
take:   int 28h
        on_count 5C00h
        jc take
        transfer 3Fh
        int 28h
        inc word [count]
        transfer 40h
        on_count 5C01h
        expect nc
        dec bp
        jnz take
        checks_pass

name    db "COUNT", 0
count   dw 0
temporary db "TEMP\"
        times 13 db 0
