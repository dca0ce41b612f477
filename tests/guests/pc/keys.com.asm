; Greets through the teletype, then reports each keystroke until Q, and exits with 7.
%include "check.inc"
        org 100h
        mov si, greeting
greet:  lodsb
        mov ah, 0Eh
        int 10h
        cmp al, ':'
        jne greet
next:   mov ah, 10h
        int 16h
        cmp al, 'q'
        je done
        call report
        jmp next
done:   dos 4C07h

%include "pc/report.inc"
greeting: db "caf", 82h, ":"
