; Calls into a library whose functions have the Windows prologue, which switches DS.
%include "win16/start.inc"

main:   push_selector DATA_A
        pop ds
        mov ecx, 3000000
        xor si, si
.next:  push si
        push cx
        call_far CODE_B, set_word
        mov bx, si
        and bx, 0x3E
        add [bx], ax
        push word [bx]
        call_far CODE_B, get_word
        add si, ax
        inc si
        dec ecx
        jnz .next
        movzx eax, si
        retf

%macro prologue 0
        mov ax, DATA_B
        fixup
        inc bp
        push bp
        mov bp, sp
        push ds
        mov ds, ax
%endmacro
%macro epilogue 1
        pop ds
        pop bp
        dec bp
        retf %1
%endmacro

set_word:
        prologue
        mov bx, [bp + 8]
        and bx, 0xFF
        shl bx, 1
        mov ax, [bx]
        mov dx, [bp + 6]
        xor dx, ax
        mov [bx], dx
        epilogue 4

get_word:
        prologue
        mov bx, [bp + 6]
        and bx, 0x1FE
        mov ax, [bx]
        cwd
        xor ax, dx
        sub ax, dx
        epilogue 2

        end_workload
