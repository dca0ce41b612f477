; DOS and BIOS calls from protected mode, with their buffers in extended memory.
%include "dpmi/client.inc"
        begin_client

        ; From here on DS and ES address a copy of the program in extended memory.
        mov xbx, -1
        dos 48h
        expect_error 8
        mov xbx, 2000h
        dos 48h
        expect nc
        mov es, ax
        mov bx, ax
        succeeds 0006h
        cmp cx, 10h
        expect a
        xor si, si
        xor di, di
        mov cx, 3000h
        rep movsb
        push es
        pop ds

        mov xdx, greeting
        dos 09h
        mov xdx, folder
        dos 39h
        expect nc
        dos 3Bh
        expect nc
        expect_eq xdx, folder
        mov xsi, buffer
        mov dl, 0
        dos 47h
        expect_eq dword [buffer], 'SUB'
        expect_eq byte [buffer + 4], '#'

%assign size 0FFF0h * (WIDTH / 16)
        mov dword [dword size - 4], 'last'
        mov xdx, file
        xor cx, cx
        dos 3Ch
        expect nc
        mov bx, ax
        xor xdx, xdx
        mov xcx, size
        dos 40h
        expect_eq xax, size
        xor cx, cx
        dos 4200h
        mov dword [dword size - 4], 0
        xor xdx, xdx
        mov xcx, size + 8
        dos 3Fh
        expect nc
        expect_eq xax, size
        expect_eq xcx, size + 8
        expect_eq dword [dword size - 4], 'last'
        xor cx, cx
        mov dx, 100
        dos 4200h
        xor xcx, xcx
        dos 40h
        dos 3Eh
        inc cx
        dos 3Fh
        expect_error 6

        mov xdx, file
        mov xdi, renamed
        dos 56h
        expect nc
        mov xdx, buffer
        dos 1Ah
        dos 2Fh
        expect_eq xbx, buffer
        mov xdx, pattern
        xor cx, cx
        dos 4Eh
        expect nc
        expect_eq dword [buffer + 1Ah], 100
        expect_eq dword [buffer + 1Eh], 'B.DA'
        dos 4Fh
        expect_error 12h

        mov xsi, renamed
        mov xdi, fcb
        dos 2900h
        expect_eq xsi, renamed + 5
        mov xdx, fcb
        dos 11h
        expect_eq al, 0
        expect_eq dword [buffer + 8], ' DAT'
        mov xsi, renamed
        mov xdi, buffer
        dos 60h
        expect_eq dword [buffer + 4], 'UB\B'

        mov xdi, buffer
        xor bx, bx
        mov ah, 1Bh
        int 10h
        expect_eq byte [buffer + 4], 3
        push es
        mov ah, 0C0h
        int 15h
        expect_eq byte [es:xbx + 2], 0FCh
        dos 34h
        expect_eq byte [es:xbx], 0
        dos 62h
        expect_eq bx, [psp_selector]
        mov es, bx
        mov es, [es:2Ch]
        cmp byte [es:0], 0
        expect ne
        pop es

        ; Real-mode hooks see the calls, with pointers that they can use.
        mov ds, [data_selector]
        mov bl, 21h
        succeeds 0200h
        join [old_dos], cx, dx
        mov cx, [real_segment]
        mov dx, spy
        succeeds 0201h
        mov xdx, renamed
        dos 41h
        expect nc
        expect_eq word [spied], 'B.'
        pair cx, dx, [old_dos]
        succeeds 0201h

        mov xbx, 10h
        dos 4Ah
        expect nc
        mov ax, es
        lsl eax, ax
        expect_eq eax, 0FFh
        dos 49h
        expect nc
        mov ax, es
        expect_eq ax, 0

        ; Resizing a block of conventional memory changes its selector's limit too.
        mov es, [psp_selector]
        mov xbx, 3FFh
        dos 4Ah
        expect nc
        lsl ax, [psp_selector]
        expect_eq ax, 3FEFh

        ; A read into an uncommitted page faults, and goes on once a handler has committed it.
        push ds
        pop es
        xor ebx, ebx
        mov ecx, 1000h
        xor edx, edx
        succeeds 0504h
        mov [handle], esi
        segment_at ebx, 0FFFh
        push bx
        hook 0203h, 0Eh, commit
        pop ds
        xor bx, bx
        xor xdx, xdx
        mov xcx, 10
        dos 3Fh
        expect_eq xax, 5
        expect_eq dword [0], 'inpu'
        end_client

spy:    push bx
        mov bx, dx
        push word [bx]
        pop word [cs:spied]
        pop bx
        jmp far [cs:old_dos]

commit: pushad
        mov esi, [es:handle]
        xor ebx, ebx
        mov ecx, 1
        mov edx, committed
        succeeds 0507h
        popad
        xretf

greeting: db 'hello$'
folder: db 'sub', 0
file: db 'A.DAT', 0
renamed: db 'B.DAT', 0
pattern: db '*.*', 0
committed: dw 9
old_dos: dd 0
spied: dw 0
handle: dd 0
fcb: times 25h db 0
buffer: times 80h db '#'
