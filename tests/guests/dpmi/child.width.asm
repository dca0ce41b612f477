; Takes one of everything and gives none back. It exits with 7; given "c" it crashes, and given
; "r" it exits with 9 from real mode.
%include "dpmi/client.inc"
        begin_client
        mov bl, 60h
        succeeds 0204h
        test cl, 4
        expect z                ; Not the parent's handler.
        cli
        hook 0205h, 60h, 0
        hook 0205h, 1Ch, 0FFFFh
        hook 0203h, 00h, 0
        mov bx, 0Ch
        succeeds 000Dh
        pair bx, cx, 10000h
        succeeds 0501h
        pair si, di, 1
        succeeds 0600h
        mov dx, 0101h
        succeeds 0B00h
        mov bx, 10h
        succeeds 0100h
        succeeds 0303h

        movzx bx, byte [80h]
        mov al, [80h + bx]
        cmp al, 'c'
        jne .no_crash
        mov bx, [psp_selector]
        mov es, bx
        mov al, [es:100h]
.no_crash:
        cmp al, 'r'
        jne .plain
        mov xdi, registers
        mov bx, 21h
        xor cx, cx
        dpmi 0300h
.plain: dos 4C07h
        end_client

registers:
        istruc real
        at real.eax, dd 4C09h
        iend
