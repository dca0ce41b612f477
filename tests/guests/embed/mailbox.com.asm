; Waits for IRQ 5, prints the byte at linear 4F0h, and stores one byte of its input after that one.
        org 100h
        mov ax, 250Dh
        mov dx, on_irq
        int 21h
        in al, 21h
        and al, ~20h
        out 21h, al
.wait:  hlt
        cmp byte [has_rung], 0
        je .wait
        push 0
        pop es
        mov dl, [es:4F0h]
        mov ah, 2
        int 21h
        mov ah, 8
        int 21h
        mov [es:4F1h], al
        mov ax, 4C03h
        int 21h

on_irq: push ax
        mov byte [cs:has_rung], 1
        mov al, 20h
        out 20h, al
        pop ax
        iret

has_rung: db 0
