; For timing allocation: `blocks K` takes many blocks of kind K and frees them again, and
; `blocks K x` does so ten times as often with a tenth of the blocks. The kinds are m (0501h),
; s (0000h), p (0000h for a pair), g (GlobalAlloc), l (LocalAlloc) and d (0100h). The larger count of
; m needs the default pool. A hole that is too small lies before the pairs and the local blocks.
; With a capital letter, the lowest block is also freed and taken again after each new one.
%include "krnl16/windows.inc"

BLOCKS_IN_ALL equ 600000

; measure LETTER, BLOCKS, TAKE, GIVE BACK: both routines have the handle in EAX.
%macro measure 4
        cmp byte [kind], %1
        jne %%other
        mov word [count], %2
        mov word [take], %3
        mov word [give], %4
%%other:
%endmacro

        begin_program 'BLOCKS'
        les bx, [command]
        mov al, [es:bx]
        mov [letter], al
        or al, 20h
        mov [kind], al
        measure 'm', 60000, take_memory, give_memory
        measure 's', 6000, take_selector, give_selector
        measure 'p', 3000, take_pair, give_pair
        measure 'd', 6000, take_dos, give_dos
        measure 'g', 6000, take_global, give_global
        measure 'l', 3000, take_local, give_local
        cmp byte [es:bx + 1], ' '
        jne .counted
        mov ax, [count]
        xor dx, dx
        mov cx, 10
        div cx
        mov [count], ax
.counted:
        api GlobalAlloc, 0, dword 60000 * 4
        mov gs, ax
        call take_selector
        push ax
        call take_selector
        pop ax
        call give_selector
        api LocalAlloc, 0, 8
        mov si, ax
        api LocalAlloc, 0, 8
        api LocalFree, si
.round: xor ecx, ecx
.take:  push ecx
        call [take]
        pop ecx
        jc failed
        mov [gs:ecx * 4], eax
        test byte [letter], 20h
        jnz .taken
        push ecx
        mov eax, [gs:0]
        call [give]
        call [take]
        pop ecx
        jc failed
        mov [gs:0], eax
.taken: inc cx
        cmp cx, [count]
        jb .take
        sub [left], ecx
        xor ecx, ecx
.give:  mov eax, [gs:ecx * 4]
        push ecx
        call [give]
        pop ecx
        inc cx
        cmp cx, [count]
        jb .give
        cmp dword [left], 0
        jg .round
        mov ax, 4C00h
        int 21h
failed: mov ax, 4C01h
        int 21h

take_memory:
        xor bx, bx
        mov cx, 1
        mov ax, 0501h
        int 31h
        push si
        push di
        pop eax
        ret
give_memory:
        push eax
        pop di
        pop si
        mov ax, 0502h
        int 31h
        ret
take_selector:
        xor ax, ax
        mov cx, 1
        int 31h
        ret
give_selector:
        mov bx, ax
        mov ax, 0001h
        int 31h
        ret
take_pair:
        xor ax, ax
        mov cx, 2
        int 31h
        ret
give_pair:
        push ax
        call give_selector
        pop ax
        add ax, 8
        jmp give_selector
take_dos:
        mov ax, 0100h
        mov bx, 1
        int 31h
        mov ax, dx
        ret
give_dos:
        mov dx, ax
        mov ax, 0101h
        int 31h
        ret
take_global:
        api GlobalAlloc, MOVABLE, dword 32
        cmp ax, 1
        ret
give_global:
        api GlobalFree, ax
        ret
take_local:
        api LocalAlloc, 0, 12
        cmp ax, 1
        ret
give_local:
        api LocalFree, ax
        ret

        in_segment DATA
letter: db 0
kind:   db 0
count:  dw 0
take:   dw 0
give:   dw 0
left:   dd BLOCKS_IN_ALL
        end_module
