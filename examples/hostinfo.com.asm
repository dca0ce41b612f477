; A 16-bit DPMI client that reports on its host. Assemble with: nasm -f bin hostinfo.com.asm

        cpu 386
        org 100h

%macro say 1+
  section .data
%%text: db %1, '$'
  section .text
        mov dx, %%text
        call print
%endmacro

%macro dpmi 1
        mov ax, %1
        int 31h
%endmacro

%define newline 13, 10

        mov sp, 2000h
        mov bx, 200h
        mov ah, 4Ah
        int 21h

        mov ax, 1687h
        int 2Fh
        test ax, ax
        jnz no_host
        push es
        push di
        mov bx, si              ; The host's own data, if it wants any.
        inc bx
        mov ah, 48h
        int 21h
        jc no_host
        mov es, ax
        xor ax, ax
        mov bp, sp
        call far [bp]
        jc no_host
        mov fs, [es:2Ch]        ; The environment, which is now a selector.
        push ds
        pop es

        say 'DPMI version        '
        dpmi 0400h
        pusha
        movzx eax, ah
        call print_number
        say '.'
        popa
        pusha
        movzx eax, al
        call print_number
        say ' on an 80'
        popa
        movzx eax, cl
        call print_number
        say '86, at ring '
        mov ax, cs
        and ax, 3
        call print_number

        mov di, buffer
        dpmi 0401h
        jc .no_name
        say newline, 'Host                '
        push ds
        pop gs
        mov si, buffer + 2
        call print_gs_string
.no_name:

        say newline, 'MS-DOS extension    '
        mov si, ms_dos
        mov ax, 168Ah
        int 2Fh
        push ds
        pop es
        test al, al
        call print_yes_if_zero

        say newline, 'Conventional free   '
        mov bx, 0FFFFh
        dpmi 0100h
        movzx eax, bx
        shl eax, 4
        call print_kib

        mov di, buffer
        dpmi 0500h
        say newline, 'Extended pool       '
        mov eax, [buffer + 18h]
        shl eax, 12
        call print_kib
        say newline, 'Largest block       '
        mov eax, [buffer]
        call print_kib

        say newline, 'Selectors free      '
        call count_selectors
        call print_number

        say newline, 'Limits are checked  '
        mov bl, 0Dh
        mov cx, cs
        mov dx, on_fault
        dpmi 0203h
        mov cx, 1
        mov ax, [0FFFFh]        ; Its second byte lies beyond the segment.
after_fault:
        test cx, cx
        call print_yes_if_zero

        say newline, 'Environment'
        push fs
        pop gs
        xor si, si
.variable:
        cmp byte [gs:si], 0
        je .done
        say newline, '  '
        call print_gs_string
        jmp .variable
.done:  say newline
        mov ax, 4C00h
        int 21h

no_host:
        say 'There is no DPMI host.', newline
        mov ax, 4C01h
        int 21h

; Resumes at after_fault with CX = 0, by editing the exception frame.
on_fault:
        mov bp, sp
        mov word [bp + 6], after_fault
        xor cx, cx
        retf

; Takes selectors until there are no more, and gives them back. Returns their number in EAX.
count_selectors:
        xor esi, esi
        xor bx, bx
.take:  mov cx, 1
        dpmi 0000h
        jc .give_back
        xchg ax, bx             ; Each one's base remembers the one before.
        mov dx, ax
        xor cx, cx
        dpmi 0007h
        inc si
        jmp .take
.give_back:
        dpmi 0006h
        jc .done
        dpmi 0001h
        mov bx, dx
        jmp .give_back
.done:  mov eax, esi
        ret

print_yes_if_zero:
        jz .yes
        say 'no'
        ret
.yes:   say 'yes'
        ret

print_kib:
        shr eax, 10
        call print_number
        say ' KiB'
        ret

print_number:
        xor edx, edx
        mov ecx, 10
        div ecx
        test eax, eax
        jz .digit
        push dx
        call print_number
        pop dx
.digit: add dl, '0'
        mov ah, 02h
        int 21h
        ret

; Leaves SI after the NUL.
print_gs_string:
        gs lodsb
        test al, al
        jz .done
        mov dl, al
        mov ah, 02h
        int 21h
        jmp print_gs_string
.done:  ret

print:  mov ah, 09h
        int 21h
        ret

        section .data
ms_dos: db 'MS-DOS', 0

        section .bss
buffer: resb 128
