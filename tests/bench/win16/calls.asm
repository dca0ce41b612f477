; Pascal calls between segments, with two far pointers as arguments.
%include "win16/start.inc"

main:   mov ecx, 6000000
        xor si, si
        xor di, di
.next:  push_selector DATA_A
        push si
        push_selector DATA_B
        push di
        call_far CODE_B, mix
        add si, 6
        and si, 0x0FFE
        mov di, ax
        and di, 0x0FFE
        dec ecx
        jnz .next
        movzx eax, ax
        retf

mix:    push bp
        mov bp, sp
        push si
        les si, [bp + 10]
        mov ax, [es:si]
        add ax, cx
        mov [es:si], ax
        les bx, [bp + 6]
        rol ax, 3
        xor ax, [es:bx]
        mov [es:bx + 2], ax
        pop si
        pop bp
        retf 8

        end_workload
