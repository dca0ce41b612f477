; A resident provider that serves INT 61h, from a block of extended memory, to clients of its own
; width. It answers with the number of clients that have started, and leaves after the second.
%include "dpmi/client.inc"
%assign side (WIDTH / 32) * 20
        begin_client
        pair bx, cx, 4000h
        succeeds 0501h
        join eax, bx, cx
        segment_at eax, 3FFFh
        mov es, bx
        xor si, si
        xor di, di
        mov cx, 3000h
        rep movsb
        push ds
        pop es
        mov xdi, entry + side
        succeeds 000Bh
        mov xdi, entry + side + 8
        succeeds 000Bh
        mov xdi, entry
        fails 0C00h, 8021h
        or byte [entry + side + 13], 8
        mov word [entry + side + 16], announce
        succeeds 0C00h
        mov bl, 5
        xor dx, dx
        dpmi 0C01h
        expect_eq ax, -1
        end_client

announce:
        test ax, ax
        jnz .end
        inc word [clients]
        hook 0205h, 61h, service
        xretf
.end:   cmp word [clients], 2
        cmc
        xretf

service:
        mov ax, [cs:clients]
        xiret

clients: dw 0
entry: times 40 db 0
