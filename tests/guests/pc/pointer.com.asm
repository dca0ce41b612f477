; In mode 12h, reports where each click ends and each keystroke, until Q.
%include "check.inc"
        org 100h
        mov ax, 12h
        int 10h
        xor ax, ax
        int 33h
        call report
next:   hlt
        mov ax, 6
        xor bx, bx
        int 33h
        test bx, bx
        jz key
        mov ax, cx
        call report
        mov ax, dx
        call report
key:    mov ah, 11h
        int 16h
        jz next
        mov ah, 10h
        int 16h
        cmp al, 'q'
        je done
        call report
        jmp next
done:   dos 4C00h

%include "pc/report.inc"
