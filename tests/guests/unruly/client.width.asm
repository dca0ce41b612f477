; Abuses the DPMI host in the way that the letter on its command line says.
%include "dpmi/client.inc"
%include "unruly/act.inc"
        begin_client
        choose
        act 'c', nest_callbacks
        act 'e', nest_exceptions
        act 'l', scribble
        act 'n', start_again
        act 'r', repeat_children
        act 's', skip_nothing
        end_client

nest_callbacks:                 ; The callback calls real mode, which calls the callback.
        push ds
        push cs
        pop ds
        mov xsi, .down
        mov xdi, registers
        dpmi 0303h
        pop ds
        mov [callback], dx
        mov [callback + 2], cx
.down:  mov ds, [cs:data_selector]
        mov es, [data_selector]
        mov eax, [callback]
        mov [registers + real.ip], eax
        mov dword [registers + real.sp], 0
        mov xdi, registers
        xor bx, bx
        xor cx, cx
        dpmi 0301h
        dos 4C02h

nest_exceptions:
        hook 0203h, 06h, .fault
.fault: ud2

skip_nothing:                   ; The handler returns to the fault, with interrupts off.
        hook 0203h, 06h, .back
        cli
        ud2
.back:  xretf

scribble:                       ; Fills the LDT with ones, and goes on calling the host.
        segment_at 110000h, 0FFFFh
        mov es, bx
        xor di, di
        mov cx, 8000h
        mov ax, 0FFFFh
        rep stosw
        mov cx, 1
        fails 0000h, 8011h
        mov bx, es
        dpmi 0001h
        dos 19h
        dos 4C02h

start_again:                    ; The innermost copy fails its check on entering protected mode.
        run_child own_name, again
        dos 4Ch

repeat_children:                ; Port E9h tells the test of each pair.
        run_child child16, no_tail
        expect_eq al, 7
        run_child child32, no_tail
        expect_eq al, 7
        out 0E9h, al
        jmp repeat_children

own_name: db 'client', %str(WIDTH), '.com', 0
child16: db 'child16.com', 0
child32: db 'child32.com', 0
again:  db 1, 'n', 13
no_tail: db 0, 13
callback: dd 0
registers: times real_size db 0
