; The XMS driver, with a pool of 16 MiB.
%include "check.inc"
        org 100h

%macro xms 1
        mov ah, %1
        call far [driver]
%endmacro

%macro expect_refusal 1
        expect_eq ax, 0
        expect_eq bl, %1
%endmacro

        mov ax, 4300h
        int 2Fh
        expect_eq al, 80h
        mov ax, 4310h
        int 2Fh
        mov [driver], bx
        mov [driver + 2], es

        ; A hook replaces the short jump and the three NOPs.
        expect_eq dword [es:bx], 909003EBh
        mov byte [es:bx], 0EAh
        mov word [es:bx + 1], hook
        mov [es:bx + 3], cs
        add bx, 5
        mov [next], bx
        mov [next + 2], es
        xms 00h
        expect_eq ax, 0300h
        expect_eq byte [hooked], 1

        ; Addresses wrap until A20 is on, and the HMA keeps its contents while it is off.
        push 0
        pop fs
        push 0FFFFh
        pop es
        mov byte [fs:4F0h], 1
        expect_eq byte [es:500h], 1
        xms 01h
        expect_eq ax, 1
        xms 01h
        expect_refusal 91h
        xms 05h
        mov byte [es:500h], 2
        expect_eq byte [fs:4F0h], 1
        xms 06h
        expect_eq byte [es:500h], 1
        xms 03h
        expect_eq byte [es:500h], 2

        xms 08h
        expect_eq dx, 16384
        mov dx, 1
        xms 09h
        mov [store.target], dx
        mov [fetch.source], dx
        mov dx, 1
        xms 09h
        mov [store.from + 2], cs
        mov [fetch.to + 2], cs
        mov si, store
        xms 0Bh
        expect_eq ax, 1

        ; The block moves as it grows, and takes its contents along.
        mov dx, [store.target]
        mov bx, 64
        xms 0Fh
        expect_eq ax, 1
        mov si, fetch
        xms 0Bh
        expect_eq dword [fetched], "data"
        mov dword [fetch], 65536
        xms 0Bh
        expect_refusal 0A7h

        xms 0Ch
        expect_eq dx, 0C000h
        mov dx, [store.target]
        xms 0Ah
        expect_refusal 0ABh
        xms 0Dh
        xms 0Ah
        expect_eq ax, 1
        xms 0Ah
        expect_refusal 0A2h
        mov edx, 0FFFFFFFFh
        xms 89h
        expect_refusal 0A0h
        checks_pass

hook:   inc byte [cs:hooked]
        jmp far [cs:next]

driver  dd 0
next    dd 0
hooked  db 0
sample  db "data"
fetched dd 0
store:  dd 4
        dw 0
.from   dw sample, 0
.target dw 0
        dd 1020
fetch:  dd 4
.source dw 0
        dd 1020
        dw 0
.to     dw fetched, 0
