; WIN87EM.
%include "krnl16/windows.inc"

%macro math 1
        mov bx, %1
        api __fpMath
%endmacro

        begin_program 'FLOAT', WIN87EM
        math 0
        math 11
        check ax, 1
        math 5
        check ax, 1332h

; With a coprocessor, an instruction with a fix-up stays an instruction.
.fixed: relocation OFFSET16, FLOATING | ADDITIVE, 5, 0
        wait
        fild word [seven]
        check [cs:.fixed + 1], 06DFh

        fidiv word [two]
        fimul word [seven]
        fld st0
        mov ax, 0400h
        math 7
        check ax, 24
        check dx, 0
        mov ax, 0800h
        math 6
        fistp word [buffer]
        check [buffer], 25
        math 2
        end_checks

        in_segment DATA
seven:  dw 7
two:    dw 2
        end_module
