; The head of a file that passes for a Windows kernel: an MZ program that DOS loads at the top of
; memory, with the mark of an NE header for Windows VERSION. Code follows, at offset 0.
%include "check.inc"

%macro begin_kernel 1
        section header start=0
        dw 'MZ', 0, 2 + 2, 0, 10h, 0, 0, 0, 600h, 0, 0, 0, 40h
        times 3Ch - ($ - $$) db 0
        dd 40h
        dw 'NE'
        times 7Eh - ($ - $$) db 0
        dw %1
        section code start=100h vstart=0
%endmacro

%macro end_kernel 0
        checks_pass
        times 700h - ($ - $$) db 0
%endmacro
