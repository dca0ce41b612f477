; Writes, shares, locks, renames, reads and deletes a file.
%include "dosx/guests/steps.inc"

; dos FUNCTION, CONDITION that must hold after it
%macro dos 1-2 nc
        mov ax, %1
        int 21h
        require %2
%endmacro

        org 100h
        next_step
        mov dx, short_name
        xor cx, cx
        dos 3C00h
        mov bx, ax
        mov cx, 4
        dos 4000h
        dos 3E00h

        next_step
        dos 3D42h
        mov bp, ax
        dos 3D12h, c            ; Denying all to others comes too late.
        dos 4100h, c

        next_step
        dos 3D42h
        mov bx, ax
        xor cx, cx
        xor dx, dx
        xor si, si
        mov di, 4
        dos 5C00h
        xchg bx, bp
        dos 5C00h, c
        dos 3E00h
        mov bx, bp
        dos 3E00h

        next_step
        mov dx, short_name
        mov di, long_name
        stc
        dos 7156h

        next_step
        mov dx, long_name
        dos 3D00h
        mov bx, ax
        mov dx, buffer
        mov cx, 8
        dos 3F00h
        cmp ax, 4
        require e
        cmp dword [buffer], 'TEST'
        require e
        dos 3E00h

        next_step
        mov dx, long_name
        dos 4100h
        dos 3D00h, c
        pass

short_name:
        db 'TEST.DAT', 0
long_name:
        db 'A long name, caf', 82h, '.data', 0
buffer:
