; Starts a 16-bit workload: binds its far calls as a loader would, and jumps to `main` with the
; first selector in AX.
%define BITS 16
%include "layout.inc"
        bits 16
%assign fixups 0

; Follows an instruction that ends in one of layout.inc's selector numbers.
%macro fixup 0
  fixup_%[fixups] equ $ - 2
  %assign fixups fixups + 1
%endmacro

%macro call_far 2
        call %1:%2
        fixup
%endmacro

%macro push_selector 1
        push strict word %1
        fixup
%endmacro

%macro end_workload 0
fixup_table:
  %assign n 0
  %rep fixups
        dw fixup_%[n]
    %assign n n + 1
  %endrep
        dw 0
%endmacro

        lea bx, [eax + IMAGE_DATA]
        mov ds, bx
        mov si, fixup_table
bind:   mov bx, [si]
        test bx, bx
        jz main
        add [bx], ax
        add si, 2
        jmp bind
