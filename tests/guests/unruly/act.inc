; Leaves the last character of the command line in AL.
%macro choose 0
        movzx bx, byte [80h]
        mov al, [80h + bx]
%endmacro

%macro act 2
        cmp al, %1
        je %2
%endmacro
