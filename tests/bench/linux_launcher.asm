; An i386 Linux program around the file WORKLOAD, which has BITS bits. 32-bit code runs flat, as
; fast as the CPU can; 16-bit code gets its segments from modify_ldt.
%include "layout.inc"
        bits 32
        org IMAGE - 0x1000
FIRST   equ 0x0F

        db 0x7F, "ELF", 1, 1, 1
        times 9 db 0
        dw 2, 3
        dd 1, start, program_header - $$, 0, 0
        dw 52, 32, 1, 0, 0, 0
program_header:
        dd 1, 0, $$, $$, file_end - $$, BLOCK_SIZE - (IMAGE - 0x1000), 7, 0x1000

start:
%if BITS == 32
        call IMAGE
%else
        mov esi, table
.next:  mov eax, [esi + 2]
        and eax, 0xFFFFFF
        mov [request.base], eax
        mov al, [esi + 5]
        shr al, 1
        and al, 4               ; Code or data.
        mov [request.flags], al
        mov eax, 123
        mov ebx, 0x11
        mov ecx, request
        mov edx, 16
        int 0x80
        add esi, 8
        inc dword [request.index]
        cmp esi, table + CODE_32
        jne .next
        mov eax, FIRST
        push ds
        push es
        call FIRST + CODE_A:TRAMPOLINE - IMAGE
        pop es
        pop ds
%endif
        mov edi, text
        format_checksum edi
        mov eax, 4
        mov ebx, 1
        mov ecx, text
        mov edx, 8
        int 0x80
        mov eax, 1
        xor ebx, ebx
        int 0x80

request:
.index: dd FIRST >> 3
.base:  dd 0
        dd 0xFFFF
.flags: dd 0
table:  descriptors
text:   times 8 db 0

        times 0x1000 - ($ - $$) db 0
        incbin WORKLOAD
%if BITS == 16
        times 0x1000 + TRAMPOLINE - IMAGE - ($ - $$) db 0
        trampoline
%endif
file_end:
