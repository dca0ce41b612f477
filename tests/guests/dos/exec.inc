; What a COM program needs in order to start others.

; Gives back all memory beyond the first 8 KiB.
%macro shrink 0
        mov sp, 2000h
        mov bx, 200h
        dos 4Ah
%endmacro

; exec FUNCTION, PATH, TAIL
%macro exec 3
        mov word [exec_block.tail], %3
        mov [exec_block.tail + 2], cs
        mov dx, %2
        mov bx, exec_block
        dos %1
%endmacro

; Leaves the size of the largest free block in BX.
%macro largest_block 0
        mov bx, 0FFFFh
        dos 48h
%endmacro

%macro exec_data 0
exec_block:
        dw 0
.tail:  dd 0
        dd 0, 0
.stack: dd 0
.entry: dd 0
%endmacro
