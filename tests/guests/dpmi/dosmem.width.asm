; Functions 0100h to 0102h.
%include "dpmi/client.inc"
        begin_client

        mov bx, 0FFFFh
        fails 0100h, 8
        mov [largest], bx

        mov bx, 2800h
        succeeds 0100h
        mov [block], dx
        lsl eax, dx
        expect_eq eax, 27FFFh
        mov bx, dx
        fails 0001h, 8022h
        fails 0007h, 8022h
        mov fs, bx
%if WIDTH == 16
        add bx, 8
        lsl eax, bx
        expect_eq eax, 0FFFFh
        add bx, 8
        lsl eax, bx
        expect_eq eax, 7FFFh
        mov gs, bx
        mov byte [gs:1], 5Ah
        expect_eq byte [fs:dword 20001h], 5Ah
        mov dx, bx
        fails 0101h, 8022h

        ; Growth needs the next selector.
        mov cx, 1
        succeeds 0000h
        mov si, ax
        mov dx, [block]
        mov bx, 3800h
        fails 0102h, 8011h
        expect_eq bx, 3000h
        mov bx, si
        succeeds 0001h
%endif
        mov dx, [block]
        mov bx, 3800h
        succeeds 0102h
        mov byte [fs:dword 37FFFh], 1
        mov bx, 0FFFFh
        fails 0102h, 8
        expect_eq bx, [largest]
        mov bx, 10h
        succeeds 0102h
        mov ax, gs
        expect_eq ax, 0

        ; Freeing takes every selector, and clears the registers that hold them.
        mov bx, 1800h
        succeeds 0102h
%if WIDTH == 16
        mov ax, dx
        add ax, 8
        mov gs, ax
%endif
        succeeds 0101h
        mov ax, fs
        mov bx, gs
        or ax, bx
        expect z
        lar ax, dx
        expect nz
        fails 0101h, 8022h
        fails 0102h, 8022h
        mov dx, ds
        fails 0101h, 8022h
        mov bx, 0FFFFh
        fails 0100h, 8
        expect_eq bx, [largest]

        mov dx, [psp_selector]
        mov bx, 3FFh
        succeeds 0102h
        lsl ax, dx
        expect_eq ax, 3FEFh
        fails 0101h, 8022h

        ; A block whose control block is overwritten.
        mov bx, 1
        succeeds 0100h
        mov bx, ax
        dec bx
        succeeds 0002h
        mov fs, ax
        mov byte [fs:0], 0
        fails 0101h, 9
        mov bx, 1
        fails 0100h, 7
        mov byte [fs:0], 'M'
        succeeds 0101h
        end_client

largest: dw 0
block: dw 0
