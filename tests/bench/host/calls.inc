; Repeats a body of DPMI calls ROUNDS times, and returns how many rounds had no failure.
        bits 32
ROUNDS  equ 250000

%macro dpmi 1
        mov eax, %1
        int 0x31
        jc done
%endmacro

%macro begin_rounds 0
        xor ebp, ebp
again:
%endmacro

%macro end_rounds 0
        inc ebp
        cmp ebp, ROUNDS
        jne again
done:   mov eax, ebp
        ret
%endmacro
