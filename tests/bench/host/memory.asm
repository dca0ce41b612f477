; Two calls a round: allocates 64 KiB and frees them.
%include "host/calls.inc"
        begin_rounds
        mov ebx, 1
        xor ecx, ecx
        dpmi 0x0501
        dpmi 0x0502
        end_rounds
