; Keeps its variables right beside its code, as a COM program does.
%include "win16/start.inc"

state:  dw 1
total:  dw 0
main:   mov ecx, 3000000
.next:  mov ax, [state]
        imul ax, 25173
        add ax, 13849
        mov [state], ax
        movzx bx, ah
        inc byte [counts + bx]
        mov dl, [counts + bx]
        add [total], dl
        rol word [total], 1
        dec ecx
        jnz .next
        movzx eax, word [total]
        retf
counts: times 256 db 0

        end_workload
