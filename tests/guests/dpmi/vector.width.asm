; Vectors, the interrupt flag, hardware interrupts in both modes, and what is passed up.
%include "dpmi/client.inc"
        begin_client

        ; Reflection carries the general registers and the flags both ways.
        mov bl, 60h
        mov cx, [real_segment]
        mov dx, real_service
        succeeds 0201h
        succeeds 0200h
        expect_eq dx, real_service
        mov esi, 12345678h
        clc
        int 60h
        expect c
        expect_eq esi, 12345679h

        keep 0204h, 60h, old_service
        hook 0205h, 60h, service
        int 60h
        expect c
        expect_eq esi, 1234568Ah
        test word [flags_seen], 200h
        expect nz
        mov cx, 0
        fails 0205h, 8022h
        mov bl, 0
        fails 0203h, 8022h
        mov bl, 20h
        mov cx, cs
        fails 0202h, 8021h
        fails 0203h, 8021h
        fails 0210h, 8021h
        fails 0211h, 8021h
        fails 0212h, 8021h
        fails 0213h, 8021h

        succeeds 0900h
        expect_eq ax, 0901h
        succeeds 0902h
        expect_eq al, 0
        succeeds 0901h
        expect_eq ax, 0900h
        pushf
        cli
        popf
        succeeds 0902h
        expect_eq al, 1

        ; Selector 40h, whose tick count advances.
        push 40h
        pop fs
        mov eax, [fs:6Ch]
.tick:  cmp eax, [fs:6Ch]
        je .tick

        ; The timer reaches its handler from either mode, and INT 1Ch comes back up.
        keep 0204h, 08h, old_timer
        keep 0204h, 1Ch, old_user_timer
        cli
        mov al, 34h             ; 32 times as often, since the waits here must be busy ones.
        out 43h, al
        mov al, 0
        out 40h, al
        mov al, 8
        out 40h, al
        hook 0205h, 08h, timer
        hook 0205h, 1Ch, user_timer
        sti
.wait:  cmp word [ticks], 2
        jb .wait
        mov ax, ss
        cmp ax, [timer_stack]
        expect ne
        mov word [registers + real.ip], real_wait
        mov ax, [real_segment]
        mov [registers + real.cs], ax
        mov xdi, registers
        xor cx, cx
        succeeds 0301h
        cli
        mov ax, [ticks]
        expect_eq ax, [user_ticks]
        restore 0205h, 08h, old_timer
        restore 0205h, 1Ch, old_user_timer
        sti

        ; A critical error comes up with DOS's frame, and "abort" turns into "fail".
        hook 0205h, 24h, critical_error
        mov word [registers + real.ip], real_error
        xor cx, cx
        succeeds 0301h
        expect_eq byte [registers + real.eax], 3
        expect_eq word [registers + real.ebx], 4322h
        hook 0205h, 23h, count_break
        mov bx, 23h
        xor cx, cx
        succeeds 0300h
        expect_eq byte [breaks], 1
        end_client

real_service:
        inc esi
        stc
        retf 2

service:
        pushf
        pop word [flags_seen]
        add esi, 10h
        jmp xword far [cs:old_service]

timer:  push ds
        mov ds, [cs:data_selector]
        inc word [ticks]
        mov [timer_stack], ss
        xpushf
        call xword far [old_timer]
        pop ds
        xiret

user_timer:
        push ds
        mov ds, [cs:data_selector]
        inc word [user_ticks]
        pop ds
        jmp xword far [cs:old_user_timer]

real_wait:
        sti
        cmp word [cs:ticks], 5
        jb real_wait
        retf

real_error:
        sub sp, 22
        push 4321h
        int 24h
        pop bx
        add sp, 22
        retf

critical_error:
        mov xbx, xsp
        inc word [ss:xbx + 3 * W]
        mov al, 2
        xiret

count_break:
        mov ds, [cs:data_selector]
        inc byte [breaks]
        xiret

old_service: far_pointer
old_timer: far_pointer
old_user_timer: far_pointer
flags_seen: dw 0
ticks: dw 0
user_ticks: dw 0
timer_stack: dw 0
breaks: db 0
registers: times real_size db 0
