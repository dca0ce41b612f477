; A Linux program of HOST_BITS bits around the file WORKLOAD, which has BITS bits. The real CPU gets
; a 64-bit one, because not every kernel starts i386 programs. Its segments come from modify_ldt.
; 32-bit code runs flat, as fast as the CPU can. 64-bit code needs no segments.
%include "layout.inc"
        bits HOST_BITS
        org IMAGE - 0x1000
FIRST   equ 0x0F
SIZES   equ file_end - $$
MEMORY  equ BLOCK_SIZE - (IMAGE - 0x1000)

%macro system_call 5            ; 32-bit number, 64-bit number, three arguments
  %if HOST_BITS == 32
        mov eax, %1
        mov ebx, %3
        mov ecx, %4
        mov edx, %5
        int 0x80
  %else
        mov eax, %2
        mov edi, %3
        mov esi, %4
        mov edx, %5
        syscall
  %endif
%endmacro

        db 0x7F, "ELF", HOST_BITS / 32, 1, 1
        times 9 db 0
%if HOST_BITS == 32
        dw 2, 3
        dd 1, start, program_header - $$, 0, 0
        dw 52, 32, 1, 0, 0, 0
program_header:
        dd 1, 0, $$, $$, SIZES, MEMORY, 7, 0x1000
%else
        dw 2, 62
        dd 1
        dq start, program_header - $$, 0
        dd 0
        dw 64, 56, 1, 0, 0, 0
program_header:
        dd 1, 7
        dq 0, $$, $$, SIZES, MEMORY, 0x1000
%endif

start:
%if BITS == 64
        call IMAGE
%else
        mov ebp, table
.next:  mov eax, [ebp + 2]
        and eax, 0xFFFFFF
        mov [request.base], eax
        mov al, [ebp + 5]
        shr al, 1
        and al, 4               ; Code or data.
        test byte [ebp + 6], 0x40
        jz .small
        or al, 0x11             ; 32 bits, and a limit in pages.
        mov dword [request.limit], 0xFFFFF
.small: mov [request.flags], al
        system_call 123, 154, 0x11, request, 16
        add ebp, 8
        inc dword [request.index]
        cmp ebp, table + SELECTORS * 8
        jne .next

        mov esp, IMAGE + BLOCK_SIZE / 2
        mov eax, FIRST + DATA_32
        mov ss, eax
        mov ds, eax
        mov es, eax
        call dword far [entry]
%endif
        mov edi, text
        format_checksum edi
        system_call 4, 1, 1, text, 8
        system_call 1, 60, 0, 0, 0

        bits 32
run:
%if BITS == 32
        call IMAGE
%else
        mov eax, FIRST
        push ds
        call FIRST + CODE_A:TRAMPOLINE - IMAGE
        pop ds
%endif
        retf

entry:  dd run
        dw FIRST + CODE_32
request:
.index: dd FIRST >> 3
.base:  dd 0
.limit: dd 0xFFFF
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
