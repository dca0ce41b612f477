; Exceptions: both frames, chaining, the defaults, real mode, and handlers that never return.
%include "dpmi/client.inc"
        begin_client

        ; Unhandled, a divide error becomes interrupt 0, also at the end of a chain.
        hook 0205h, 0, skip_divide
        xor cx, cx
        div cx
        keep 0202h, 0, old_handler
        hook 0203h, 0, chain
        xor cx, cx
        div cx
        expect_eq byte [divides], 2

        hook 0203h, 00h, catch_fault
        hook 0203h, 06h, catch_fault
        hook 0203h, 0Dh, catch_fault
        xor cx, cx
        faults div cx
        faults dw 0FF0Fh
        faults dw 040Fh, 0              ; The host's own trap is not for guests.
        faults mov ax, [0FFFFh]
        faults mov [cs:0], al
        faults mov al, [fs:0]
        mov ax, 0FFF7h
        faults mov fs, ax
        expect_eq word [fault_error], 0FFF4h
%if WIDTH == 16
        or esp, 12340000h
        faults mov al, [fs:0]
        mov eax, esp
        shr eax, 16
        expect_eq ax, 1234h
        movzx esp, sp
%endif

        ; The 1.0 frame, left through its own return address.
        xor ebx, ebx
        mov ecx, 1000h
        xor edx, edx
        succeeds 0504h
        mov [page], ebx
        segment_at ebx, 0FFFh
        mov fs, bx
        hook 0212h, 0Eh, extended
        succeeds 0210h
        expect_eq dx, extended
.store: mov [fs:123h], al
        expect_eq dword [seen + 28h], 6
        expect_eq dword [seen + 2Ch], .store
        mov ax, fs
        expect_eq [seen + 48h], ax
        expect_eq [seen + 38h], sp
        mov eax, [page]
        add eax, 123h
        expect_eq [seen + 50h], eax
        mov ax, gs
        expect_eq ax, 40h

        ; An exception in real mode.
        hook 0213h, 06h, extended
        succeeds 0211h
        expect_eq dx, extended
        mov ax, [real_segment]
        mov [registers + real.cs], ax
        mov word [registers + real.ip], real_fault
        mov xdi, registers
        xor cx, cx
        succeeds 0301h
        expect_eq dword [seen + 2Ch], real_fault
        test byte [seen + 36h], 2
        expect nz
        expect_eq word [registers + real.gs], 40h

        ; A fault in a handler that has moved to its own stack stays on that stack.
        hook 0203h, 06h, move_stack
        mov bx, ds
        succeeds 000Ah
        mov [own_stack], ax
        hook 0203h, 0Dh, note_stack
        faults dw 0FF0Fh
        mov ax, [own_stack]
        expect_eq ax, [stack_seen]

        ; Abandoned handlers do not use the locked stack up.
        hook 0203h, 06h, abandon
        mov si, 1000
.again: dw 0FF0Fh
..@abandoned:
        mov ax, ss
        cmp ax, [stack_seen]
        expect ne
        dec si
        jnz .again

        ; A signal as DJGPP raises one: a timer handler shrinks the stack's limit.
        hook 0203h, 0Ch, widen_stack
        keep 0204h, 08h, old_handler
        hook 0205h, 08h, shrink_stack
        sti
.spin:  push ax
        pop ax
        cmp byte [cs:signals], 0
        je .spin
        restore 0205h, 08h, old_handler
        end_client
        fault_catcher

abandon:
        mov [stack_seen], ss
        mov ss, [data_selector]
        mov esp, 4000h
        jmp ..@abandoned

skip_divide:
        inc byte [divides]
        mov xbx, xsp
        add word [ss:xbx], 2
        xiret

chain:  jmp xword far [cs:old_handler]

extended:
        mov xbp, xsp
        mov es, [cs:data_selector]
        xor xsi, xsi
.copy:  mov al, [xbp + xsi]
        mov [es:seen + si], al
        inc si
        cmp si, 58h
        jb .copy
        add dword [xbp + 2Ch], 4
        mov word [xbp + 4Ch], 40h
        add xsp, 20h
        xretf

real_fault:
        dw 0FF0Fh, 0FF0Fh
        retf

move_stack:
        mov cx, ss
        mov edx, esp
        mov ss, [own_stack]
        mov esp, 3000h
        push word [resume_at]
        faults mov [cs:0], al
        pop word [resume_at]
        mov ss, cx
        mov esp, edx
        jmp catch_fault

note_stack:
        mov [stack_seen], ss
        jmp catch_fault

shrink_stack:
        pusha
        mov dx, 0FFFh
        call set_limit
        popa
        jmp chain

widen_stack:
        pusha
        mov dx, 0FFFFh
        call set_limit
        popa
        inc byte [signals]
        xretf

set_limit:
        mov bx, [cs:data_selector]
        xor cx, cx
        dpmi 0008h
        ret

old_handler: far_pointer
divides: db 0
signals: db 0
page: dd 0
own_stack: dw 0
stack_seen: dw 0
seen: times 58h db 0
registers: times real_size db 0
