; What a task switcher tells DOS.
SUSPEND equ 2
ACTIVATE equ 3
DESTROY equ 6

; Leaves the address of DOS's notification routine in `notify`.
%macro find_notify 0
        xor bx, bx
        mov es, bx
        mov ax, 4B01h
        int 2Fh
        mov eax, [es:bx + 4]
        mov [notify], eax
        push ds
        pop es
%endmacro

; tell NOTIFICATION, SESSION
%macro tell 2
        mov ax, %1
        mov bx, %2
        call far [cs:notify]
%endmacro
