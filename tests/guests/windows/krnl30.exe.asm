; Stands in for the KRNL286 of Windows 3.0, and checks all that it counts on.
%include "windows/kernel.inc"

%macro base_of 1
        mov si, %1
        and si, ~7
        mov eax, [fs:si + 2]
        and eax, 0FFFFFFh
%endmacro

        begin_kernel 0300h
        mov fs, ax              ; The LDT.
        mov ax, cs
        and al, 7
        expect_eq al, 5

        ; It lies at the top of a heap that runs from BX to the selector at PSP:2.
        base_of bx
        mov edi, eax
        base_of cs
        sub edi, eax
        neg edi
        cmp edi, 12 << 20
        expect a
        mov edi, eax
        base_of [es:2]
        sub eax, edi
        cmp eax, 1000h
        expect b

        ; The LDT is the GDT too.
        mov ax, es
        and al, ~7
        mov gs, ax
        expect_eq word [gs:0], 20CDh

        mov ax, 4604h
        int 2Fh
        expect_eq word [es:bx + 10], 0
        mov ax, 4300h
        int 2Fh
        expect_eq al, 80h
        mov ax, 4310h
        int 2Fh
        push es
        push bx
        mov bp, sp
        mov ah, 08h
        call far [bp]
        expect_eq ax, 1024
        mov dx, ax
        mov ah, 09h
        call far [bp]
        expect_eq ax, 1
        mov ah, 0Ch
        call far [bp]
        expect_eq dx, 0F0h
        mov ah, 0Ah
        call far [bp]
        expect_eq bl, 0A2h

        mov ax, 0203h
        mov bl, 0Dh
        mov cx, cs
        mov dx, on_fault
        int 31h
        mov ax, 0FFF5h
        mov es, ax
        expect_eq ax, 0FFF4h
        expect_eq sp, bp
        jmp done

on_fault:
        pop ax
        add word [bp - 6], 2
        iret

done:   end_kernel
