; Functions 0300h to 0306h.
%include "dpmi/client.inc"

; aim LABEL: prepares a call to real mode.
%macro aim 1
        mov word [registers + real.ip], %1
        mov ax, [real_segment]
        mov [registers + real.cs], ax
        mov xdi, registers
        xor bx, bx
        xor cx, cx
%endmacro

        begin_client

        aim 0
        mov word [registers + real.eax], 3000h
        mov bl, 21h
        succeeds 0300h
        expect_eq word [registers + real.eax], 5
        expect_eq dword [registers + real.sp], 0

        aim real_subtract
        push 50
        push 8
        mov cx, 2
        succeeds 0301h
        pop eax
        expect_eq eax, 320008h
        expect_eq word [registers + real.eax], 42
        expect_eq word [registers + real.ip], real_subtract
        mov cx, 4000h
        fails 0300h, 8021h
        fails 0301h, 8021h
        fails 0302h, 8021h

        aim real_interrupt
        mov word [registers + real.flags], 0201h
        mov [registers + real.ss], ax
        mov word [registers + real.sp], 3000h
        succeeds 0302h
        expect_eq word [registers + real.ebx], 3000h - 6
        test word [registers + real.eax], 200h
        expect z
        test byte [registers + real.flags], 1
        expect nz
        mov dword [registers + real.sp], 0

        ; A callback that calls real mode, which calls the callback, 30 deep.
        mov xsi, recurse
        call new_callback
        aim real_call_back
        mov word [registers + real.ecx], 30
        mov word [registers + real.eax], 0
        succeeds 0301h
        expect_eq word [registers + real.eax], 30 * 31 / 2
        pair cx, dx, [callback]
        succeeds 0304h
        fails 0304h, 8024h

        ; Calls that never return do not use the host up.
        mov xsi, abandon
        call new_callback
        mov bp, 500
.again: aim real_call_back
        mov [registers + real.ebp], bp
        dpmi 0301h
        expect_eq ax, -1
..@abandoned:
        dec bp
        jnz .again

        succeeds 0305h
        expect_eq ax, 0
        mov [entry], xdi
        mov [entry + W], si
        call xword far [entry]
        succeeds 0306h
        join [to_protected], bx, cx
        mov [entry], xdi
        mov [entry + W], si
        mov [code_selector], cs
        mov ax, [real_segment]
        mov cx, ax
        mov dx, ax
        mov si, ax
        mov xbx, xsp
        mov xdi, .real
        mov ebp, 12345678h
        jmp xword far [entry]
.real:  mov ax, 1686h
        int 2Fh
        expect_eq ax, 1686h
        mov ax, [data_selector]
        mov cx, ax
        mov dx, ax
        mov si, [code_selector]
        mov xdi, .protected
        jmp far [to_protected]
.protected:
        mov ax, 1686h
        int 2Fh
        expect_eq ax, 0
        expect_eq ebp, 12345678h

        ; They run out in the end.
        xor bp, bp
.more:  inc bp
        dpmi 0303h
        jnc .more
        expect_error 8015h
        cmp bp, 16
        expect a
        end_client

new_callback:
        push cs
        pop ds
        mov xdi, callback_registers
        succeeds 0303h
        push es
        pop ds
        join [callback], cx, dx
        ret

real_subtract:
        mov bp, sp
        mov ax, [bp + 6]
        sub ax, [bp + 4]
        retf 4

real_interrupt:
        mov bx, sp
        pushf
        pop ax
        iret

real_call_back:
        call far [cs:callback]
        retf

; Adds CX to AX, and calls again with CX less by one. Each level keeps its registers on the stack.
recurse:
        mov eax, [xsi]
        push dword [es:xdi + real.sp]
        push eax
        mov cx, [es:xdi + real.ecx]
        add [es:xdi + real.eax], cx
        dec word [es:xdi + real.ecx]
        jz .done
        mov word [es:xdi + real.ip], real_call_back
        mov ax, [es:real_segment]
        mov [es:xdi + real.cs], ax
        mov dword [es:xdi + real.sp], 0
        xor cx, cx
        succeeds 0301h
.done:  pop dword [es:xdi + real.ip]
        pop dword [es:xdi + real.sp]
        add word [es:xdi + real.sp], 4
        xiret

abandon:
        push es
        pop ds
        mov ss, [data_selector]
        mov esp, 4000h
        jmp ..@abandoned

callback: dd 0
to_protected: dd 0
entry: far_pointer
code_selector: dw 0
registers: times real_size db 0
callback_registers: times real_size db 0
