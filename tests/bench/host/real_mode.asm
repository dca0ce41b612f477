; One call a round: asks real-mode DOS for its current drive.
%include "host/calls.inc"
REGISTERS equ 0x200000
        mov edi, REGISTERS
        begin_rounds
        mov dword [edi + 0x1C], 0x1900
        mov ebx, 0x21
        xor ecx, ecx
        dpmi 0x0300
        cmp byte [edi + 0x1C], 2
        jne done
        end_rounds
