; The library of loader.exe and tasks.exe.
%include "krnl16/windows.inc"

        begin_module 'COUNTER', LIBRARY, KERNEL
        mov [own_instance], di
        mov [heap_size], cx
        api LocalInit, ds, 0, cx
        retf

        export 'WEP'
        lar ax, [farewell + 2]
        jnz .nobody
        les bx, [farewell]
        mov ax, [bp + 6]
        add ax, 100h
        mov [es:bx], ax
.nobody:
        mov ax, 1
        return 2

        export 'COUNT'          ; In AX, with the instance in DX and the heap's size in BX.
        inc word [counter]
        mov ax, [counter]
        mov dx, [own_instance]
        mov bx, [heap_size]
        return 0

        export 'WATCH'          ; Takes the address of a word for WEP to set.
        mov eax, [bp + 6]
        mov [farewell], eax
        return 4

        in_segment LAZY
        export 'ALLOCATE'       ; A local block in AX, and a global one in DX.
        api GlobalAlloc, 0, dword 1
        push ax
        api LocalAlloc, 0, 50
        pop dx
        return 0

        in_segment DATA
own_instance: dw 0
heap_size: dw 0
counter: dw 0
farewell: dd 0
        end_module
