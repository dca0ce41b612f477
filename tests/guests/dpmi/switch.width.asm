; Plays a task switcher with two sessions, each with a client that waits in a call to real mode.
; The older call returns first, which never happens without a switcher.
%include "dpmi/client.inc"
%include "dos/switcher.inc"

; away ROUTINE, BLOCK: calls real mode.
%macro away 2
        mov word [%2 + real.ip], %1
        mov ax, [real_segment]
        mov [%2 + real.cs], ax
        mov [%2 + real.ds], ax
        mov xdi, %2
        xor bx, bx
        xor cx, cx
        succeeds 0301h
%endmacro

; settle NUMBER, COUNTER: takes the first descriptor and the timer for this client.
%macro settle 2
        mov bx, 0Fh
        succeeds 000Dh
        pair cx, dx, %1
        succeeds 0007h
        hook 0205h, 8, %2
%endmacro

; expect_turn NUMBER, OWN COUNT, OTHER COUNT: this client has its descriptor, and all the ticks.
%macro expect_turn 3
        mov bx, 0Fh
        succeeds 0006h
        expect_eq dx, %1
        mov word [%2], 0
        mov word [%3], 0
        away sleep, sleep_block
        expect_eq word [%2], 1
        expect_eq word [%3], 0
%endmacro

%macro enter_client 0
        mov ax, WIDTH / 32
        call far [mode_switch]
        expect nc
        push ds
        pop es
%endmacro

%macro counter 1
        push ds
        push ax
        mov ds, [cs:data_selector]
        inc word [%1]
        mov al, 20h
        out 20h, al
        pop ax
        pop ds
        xiret
%endmacro

        org 100h
        mov sp, 4000h
        mov [real_segment], cs
        mov ax, 1687h
        int 2Fh
        mov [mode_switch], di
        mov [mode_switch + 2], es
        find_notify
        tell ACTIVATE, 1
        enter_client
        mov [data_selector], ds
        settle 1, first_timer
        away start_second, first_block
        expect_turn 1, first_ticks, second_ticks
        away switch, first_block
        ; The second session is gone, with its client.
        expect_turn 1, first_ticks, second_ticks
        end_client

second: enter_client
        settle 2, second_timer
        away switch, second_block
        expect_turn 2, second_ticks, first_ticks
        mov byte [is_over], 1
        away switch, second_block
        mov ax, __?LINE?__
        jmp check_failed

start_second:
        mov [other_stack], sp
        mov [other_stack + 2], ss
        tell SUSPEND, 1
        tell ACTIVATE, 2
        mov word [session], 2
        mov ax, cs
        mov ss, ax
        mov sp, 3000h
        jmp second

switch: tell SUSPEND, [session]
        cmp byte [is_over], 0
        je .next
        tell DESTROY, 2
.next:  xor word [session], 3
        tell ACTIVATE, [session]
        mov ax, ss
        xchg ax, [other_stack + 2]
        mov ss, ax
        xchg sp, [other_stack]
        retf

sleep:  sti
        hlt
        cli
        retf

first_timer:
        counter first_ticks
second_timer:
        counter second_ticks

notify: dd 0
other_stack: dd 0
session: dw 1
is_over: db 0
first_ticks: dw 0
second_ticks: dw 0
first_block: times real_size db 0
second_block: times real_size db 0
sleep_block: times real_size db 0
