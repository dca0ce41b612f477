; Computes known answers, often enough for the JIT to take the code over.
%include "dosx/guests/steps.inc"

        org 100h
        mov bp, 500
again:  next_step               ; The check value of CRC-32.
        mov si, digits
        or edx, -1
.byte:  lodsb
        xor dl, al
        mov cx, 8
.bit:   shr edx, 1
        sbb eax, eax
        and eax, 0EDB88320h
        xor edx, eax
        loop .bit
        cmp si, copy
        jb .byte
        cmp edx, ~0CBF43926h
        require e

        next_step
        mov eax, 123456789
        mov ebx, 987654321
        mul ebx
        mov ebx, 1000000000
        div ebx
        cmp eax, 121932631
        require e
        cmp edx, 112635269
        require e

        next_step
        mov si, digits
        mov di, copy
        mov cx, 9
        rep movsb
        mov di, copy
        mov al, '7'
        dec cx
        repne scasb
        cmp di, copy + 7
        require e

        next_step
        fld1
        fadd st0, st0
        fsqrt
        fimul dword [scale]
        fistp dword [copy]
        cmp dword [copy], 141421356
        require e

        next_step
        mov [.patch + 1], bp
        jmp short .patch
.patch: mov ax, 0
        cmp ax, bp
        require e

        dec bp
        jnz again
        pass

scale:  dd 100000000
digits: db '123456789'
copy:
