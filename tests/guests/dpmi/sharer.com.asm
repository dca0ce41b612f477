; One of several processes that share a block. The last letter of its tail says what it does:
;   c  counts to 20,000 beside a second one, under exclusive serialization, and checks the sum
;   h  takes the block exclusively, prints "held", and keeps it for ever
;   w  finds the block held, has a timer handler cancel one wait, prints "waiting", and waits
%include "dpmi/client.inc"
%include "dpmi/shared.inc"

%macro locked 1+.nolist
        succeeds 0D02h
        %1
        succeeds 0D03h
%endmacro

; Gives the processor away until a word of the block is 2.
%macro await_both 1
        locked inc word [fs:%1]
%%wait: hlt
        cmp word [fs:%1], 2
        jne %%wait
%endmacro

        begin_client
        attach name, 16
        segment_at [request + 0Ch], 15
        mov fs, bx
        xor dx, dx
        movzx bx, byte [80h]
        cmp byte [80h + bx], 'h'
        je hold
        ja wait_for_holder

        await_both 4
        mov bp, 20000
.count: succeeds 0D02h
        mov ebx, [fs:0]
        mov cx, 20              ; Room for a race, if there were one.
        loop $
        inc ebx
        mov [fs:0], ebx
        succeeds 0D03h
        dec bp
        jnz .count
        await_both 6
        expect_eq dword [fs:0], 40000
        dos 4C00h

hold:   succeeds 0D02h
        mov dx, held
        dos 09h
.keep:  hlt
        jmp .keep

wait_for_holder:
        inc dx
        fails 0D02h, 8018h
        keep 0204h, 1Ch, old_timer
        hook 0205h, 1Ch, cancel
        xor dx, dx
        fails 0D02h, 8005h
        restore 0205h, 1Ch, old_timer
        mov dx, waiting
        dos 09h
        xor dx, dx
        succeeds 0D02h
        end_client

cancel: pusha
        pair si, di, [cs:request + 8]
        mov dx, 2
        dpmi 0D03h
        popa
        iret

name: db 'counter', 0
held: db 'held$'
waiting: db 'waiting$'
old_timer: far_pointer
request: times 1Ch db 0
