; Functions 0000h to 000Fh.
%include "dpmi/client.inc"
        begin_client

        ; The state after the mode switch.
        mov ax, fs
        expect_eq ax, 0
        lsl ax, [psp_selector]
        expect_eq ax, 0FFh
        mov ax, ss
        lar eax, eax
        shr eax, 22
        and al, 1
        expect_eq al, WIDTH / 32
        mov ax, 1686h
        int 2Fh
        expect_eq ax, 0

        mov cx, 3
        succeeds 0000h
        mov [first], ax
        cmp ax, 80h
        expect a
        succeeds 0003h
        expect_eq ax, 8
        mov bx, [first]
        add bx, 16
        lar ax, bx
        and ah, 0FEh
        expect_eq ah, 0F2h
        mov cx, 0
        fails 0000h, 8021h
        mov cx, 9000
        fails 0000h, 8011h

        ; A change reaches a register that holds the selector.
        mov bx, ds
        succeeds 0006h
        join eax, cx, dx
        add eax, marker
        mov bx, [first]
        mov fs, bx
        pair cx, dx, eax
        succeeds 0007h
        expect_eq ax, 0007h
        pair cx, dx, 3
        succeeds 0008h
        expect_eq dword [fs:0], 'mark'
        pair cx, dx, 100000h
        fails 0008h, 8021h
        pair cx, dx, 0FFFFFFFFh
        succeeds 0008h
        lsl eax, bx
        expect_eq eax, 0FFFFFFFFh
        pair cx, dx, 3
        succeeds 0008h

%macro refused_rights 1.nolist
        mov cx, %1
        fails 0009h, 8021h
%endmacro
        refused_rights 0092h    ; Ring 0.
        refused_rights 00E2h    ; A system descriptor.
        refused_rights 00FEh    ; Conforming.
        refused_rights 00F8h    ; Unreadable.
        refused_rights 20F2h    ; The reserved bit.
        mov cx, 4FFAh
        succeeds 0009h
        lsl eax, bx
        expect_eq eax, 3

        succeeds 000Ah
        mov gs, ax
        mov byte [gs:0], 'p'
        expect_eq dword [marker], 'park'
        mov bx, ax
        succeeds 0001h
        mov ax, gs
        expect_eq ax, 0
%assign function 1
%rep 12
  %if function < 2 || function > 3
        mov xdi, descriptor
        fails function, 8022h
  %endif
  %assign function function + 1
%endrep

        mov bx, [first]
        succeeds 0004h
        succeeds 0005h
        mov xdi, descriptor
        succeeds 000Bh
        expect_eq word [descriptor], 3
        mov word [descriptor], 7
        add bx, 8
        succeeds 000Ch
        lsl ax, bx
        expect_eq ax, 7
        mov byte [descriptor + 5], 92h
        fails 000Ch, 8021h

        ; The host's own selectors can be read but not changed.
        mov bx, 40h
        fails 0006h, 8022h
        succeeds 0002h
        mov si, ax
        succeeds 0002h
        expect_eq ax, si
        mov bx, ax
        succeeds 0006h
        expect_eq dx, 400h
        fails 0007h, 8022h
        fails 0001h, 8022h
        mov bx, [psp_selector]
        fails 0001h, 8022h

        mov bx, 0Ch
        succeeds 000Dh
        fails 000Dh, 8011h
        succeeds 0001h
        succeeds 000Dh
        mov bx, 10h
        fails 000Dh, 8022h

        mov ax, [first]
        mov [records], ax
        add ax, 8
        mov [records + 10], ax
        mov xdi, records
        mov cx, 3
        fails 000Eh, 8022h
        expect_eq cx, 2
        expect_eq word [records + 12], 7
        mov word [records + 2], 9
        succeeds 000Fh
        lsl ax, [first]
        expect_eq ax, 9
        mov byte [records + 17], 92h
        fails 000Fh, 8021h
        expect_eq cx, 1
        mov word [records], 40h
        fails 000Fh, 8022h
        expect_eq cx, 0
        end_client

marker: db 'mark'
first: dw 0
descriptor: dq 0
records: times 30 db 0
