; What particular extenders expect of a host. Exits with 42.
%include "dpmi/client.inc"
        begin_client
        ; 32RTM
        mov xsi, virtual_support
        mov ax, 168Ah
        int 2Fh
        expect_eq al, 0

        ; DOS/32A exits by jumping to the host's handler, with nothing to return to on its stack.
        keep 0204h, 21h, dos_handler
        times 6 push word 0100h
        mov ax, 4C2Ah
        jmp xword far [dos_handler]
        end_client

virtual_support: db "VIRTUAL SUPPORT", 0
dos_handler: far_pointer
