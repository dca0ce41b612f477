; The least that the real CPU can take for a workload of win16/: its six million far calls, each with
; two segment loads, and none of its other instructions. It is 64-bit code with Linux's own
; selectors, so it also runs where the kernel offers no 16-bit segments.
%define BITS 64
%include "layout.inc"
        bits 64
        org IMAGE

        mov [target + 4], cs
        mov eax, ss
        mov ecx, 6000000
.next:  call dword far [target]
        dec ecx
        jnz .next
        mov eax, 0x600D
        ret

callee: mov es, eax
        mov es, eax
        retf

        ; A store near running code would slow the CPU.
        align 0x1000, db 0
target: dd callee
        dw 0
