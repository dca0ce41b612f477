; Four calls a round: allocates a descriptor, sets its base, reads that back and frees it.
%include "host/calls.inc"
        begin_rounds
        mov ecx, 1
        dpmi 0x0000
        mov ebx, eax
        mov edx, ebp
        dpmi 0x0007
        dpmi 0x0006
        cmp dx, bp
        jne done
        dpmi 0x0001
        end_rounds
