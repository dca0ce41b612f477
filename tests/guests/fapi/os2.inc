; An OS/2 program whose checks go to RESULT.TXT. It starts with its arguments at ES:BX.
%include "krnl16/module.inc"
%include "krnl16/checks.inc"
%include "fapi/ordinals.inc"

; gives STATUS, FUNCTION, ARGUMENTS...
%macro gives 2-3+.nolist
        api %2, %3
        check ax, %1
%endmacro

%macro begin_program 2+
        begin_module %1, OS2_PROGRAM, %2
        mov es, ax
%%skip: inc bx
        cmp byte [es:bx - 1], 0
        jne %%skip
%endmacro

%macro end_checks 0
        call report_done
        api DosExit, 1, 0
        check_routines
%endmacro
