; Says so, then loops for ever with interrupts off.
%include "check.inc"
        org 100h
        mov dx, text
        dos 09h
        cli
        jmp $

text:   db "stuck", 13, 10, "$"
