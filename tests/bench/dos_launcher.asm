; A COM program around the file WORKLOAD, which has BITS bits. It is a DPMI client if there is a
; host. DOSBox has none, so there it enters protected mode by itself.
%include "layout.inc"
        org 0x100
RAW_BLOCK equ 0x200000

        mov ah, 0x4A
        mov bx, 0x1000
        int 0x21
        mov ax, 0x1687
        int 0x2F
        test ax, ax
        jnz raw

        push es
        push di
        mov bx, si
        mov ah, 0x48
        int 0x21
        mov es, ax
        mov ax, 1
        mov bp, sp
        call far [bp]
        jc fail
        mov ax, 0x0501
        mov bx, BLOCK_SIZE >> 16
        xor cx, cx
        int 0x31
        jc fail
        push bx
        push cx
        pop ebp
        call relocate
        xor ax, ax
        mov cx, SELECTORS
        int 0x31
        mov [first], ax
        mov bx, ax
        push ds
        pop es
        mov edi, table
.next:  mov ax, 0x000C
        int 0x31
        add bx, 8
        add di, 8
        loop .next
        call run
report: mov di, text
        format_checksum di
        mov ah, 0x40
        mov bx, 1
        mov ecx, 8
        mov edx, text
        int 0x21
        mov ax, 0x4C00
        int 0x21
fail:   mov ax, 0x4C01
        int 0x21

raw:    cli
        in al, 0x92
        or al, 2
        out 0x92, al
        mov ebp, RAW_BLOCK
        call relocate
        mov si, table + 5
.ring0: and byte [si], 0x9F
        add si, 8
        cmp si, table + SELECTORS * 8
        jb .ring0
        mov eax, cs
        mov [.back + 3], ax
        shl eax, 4
        or [gdt + 8 + 2], eax
        or [gdt + 16 + 2], eax
        add [gdt + 2], eax
        lgdt [gdt]
        mov eax, cr0
        inc ax
        mov cr0, eax
        jmp 8:.protected
.protected:
        mov ax, 16
        mov ds, ax
        mov ss, ax
        call run
        mov edx, cr0
        dec dx
        mov cr0, edx
.back:  jmp 0:.real
.real:  mov dx, cs
        mov ds, dx
        mov ss, dx
        sti
        jmp report

; Adds EBP to the bases.
relocate:
        mov si, table
.next:  mov eax, [si + 2]
        and eax, 0xFFFFFF
        add eax, ebp
        mov [si + 2], ax
        shr eax, 16
        mov [si + 4], al
        mov [si + 7], ah
        add si, 8
        cmp si, table + SELECTORS * 8
        jne .next
        ret

%macro copy_to 3
        mov edi, %1
        mov esi, %2
        mov ecx, %3 - %2
        a32 rep movsb
%endmacro

run:    mov ax, [first]
        lea bx, [eax + DATA_32]
        mov es, bx
        copy_to IMAGE, workload, workload_end
        copy_to TRAMPOLINE, entry, workload
        movzx esp, sp
        push ds
        push es
%if BITS == 32
        lea cx, [eax + CODE_32]
        mov dword [target], TRAMPOLINE
%else
        lea cx, [eax + CODE_A]
        mov dword [target], TRAMPOLINE - IMAGE
%endif
        mov [target + 4], cx
        o32 call far [target]
        pop es
        pop ds
        mov dx, ds
        mov es, dx
        ret

first:  dw table - gdt
target: times 6 db 0
text:   times 8 db 0
        align 8
gdt:    dw table - gdt + SELECTORS * 8 - 1
        dd gdt
        dw 0
        descriptor 0, 0xFFFF, 0x9B, 0
        descriptor 0, 0xFFFF, 0x93, 0
table:  descriptors

entry:
%if BITS == 32
        bits 32
        mov ecx, ss
        mov edx, esp
        mov ds, ebx
        mov ss, ebx
        mov esp, IMAGE - 0x800
        push ecx
        push edx
        mov eax, IMAGE
        call eax
        lss esp, [esp]
        retf
%else
        trampoline
%endif
workload:
        incbin WORKLOAD
workload_end:
