; A 32-bit client that uses memory, a real-mode call and an exception handler.
%include "dosx/guests/steps.inc"

%macro dpmi 1
        mov ax, %1
        int 31h
        require nc
%endmacro

        org 100h
        next_step
        mov ax, 1687h
        int 2Fh
        test ax, ax
        require z
        mov [entry], di
        mov [entry + 2], es
        mov ax, cs              ; The host's data go above this segment.
        add ax, 1000h
        mov es, ax
        mov ax, 1
        call far [entry]
        require nc

        next_step
        mov bx, 10h
        xor cx, cx
        dpmi 0501h              ; 1 MiB
        push si
        push di
        push bx
        push cx
        mov cx, 1
        dpmi 0000h
        mov bx, ax
        pop dx
        pop cx
        dpmi 0007h
        mov cx, 0Fh
        mov dx, 0FFFFh
        dpmi 0008h
        mov fs, bx
        mov esi, 0FFFFCh
        mov [fs:esi], esi
        cmp [fs:esi], esi
        require e

        next_step
        push ds
        pop es
        mov edi, registers
        mov byte [di + 1Dh], 30h ; AH: get the version of DOS
        mov bx, 21h
        xor cx, cx
        dpmi 0300h
        cmp byte [di + 1Ch], 5
        require ae

        next_step
        mov bl, 13
        mov cx, cs
        mov edx, handler
        dpmi 0203h
        mov al, [fs:esi + 4]    ; Beyond the limit.
        stc
        require nc
resume: next_step
        pop di
        pop si
        dpmi 0502h
        pass

handler:
        mov dword [esp + 12], resume
        o32 retf

entry:  dd 0
registers:
        times 32h db 0
