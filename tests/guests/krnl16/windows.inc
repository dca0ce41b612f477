; A Windows program that checks what it sees, and then ends Windows. Every expected value in these
; programs is what Windows 3.1 gives in standard mode.
;   begin_program NAME, FURTHER MODULES... / checks / end_checks / routines and data / end_module
%include "krnl16/module.inc"
%include "krnl16/checks.inc"
%include "krnl16/ordinals.inc"

; A doubleword as two arguments.
%define LONG(value) (value) >> 16, (value) & 0FFFFh

MOVABLE equ 2
ZEROED equ 40h
MODIFY equ 80h
DISCARDABLE equ 100h

%macro begin_program 1-*
  %if %0 > 1
        begin_module %1, PROGRAM, KERNEL, USER, %{2:-1}
  %else
        begin_module %1, PROGRAM, KERNEL, USER
  %endif
        [section segment3]
instance: dw 0
previous: dw 0
show: dw 0
command: dd 0
        __?SECT?__
        xor bp, bp
        api InitTask
        mov [instance], di
        mov [previous], si
        mov [show], dx
        mov [command], bx
        mov [command + 2], es
        api WaitEvent, 0
        api InitApp, word [instance]
%endmacro

%macro end_checks 0
        call report_done
        api ExitWindows, 0, 0, 0
        check_routines
%endmacro
