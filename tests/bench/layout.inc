; What a launcher gives a workload, which returns a checksum in EAX.
;
; A 32-bit workload lies at IMAGE in a segment of BLOCK_SIZE zeroed bytes, and is called near.
; A 16-bit workload is called far at offset 0, with the first of these selectors in AX.

IMAGE       equ 0x100000
BLOCK_SIZE  equ 0x800000

CODE_A      equ 0 * 8           ; Both name the image.
CODE_B      equ 1 * 8
IMAGE_DATA  equ 2 * 8           ; The image, writable. Each further one is 64 KiB higher.
STACK_16    equ 3 * 8
DATA_A      equ 4 * 8
DATA_B      equ 5 * 8
CODE_32     equ 6 * 8
DATA_32     equ 7 * 8
SELECTORS   equ 8

; Descriptors for the selectors above, with bases counted from the start of the block.
%macro descriptor 4             ; base, limit, rights, flags
        dw (%2) & 0xFFFF, (%1) & 0xFFFF
        db (%1) >> 16, %3, %4 | (%2) >> 16, 0
%endmacro
%macro descriptors 0
        descriptor IMAGE, 0xFFFF, 0xFB, 0
        descriptor IMAGE, 0xFFFF, 0xFB, 0
  %assign n 0
  %rep 4
        descriptor IMAGE + n * 0x10000, 0xFFFF, 0xF3, 0
    %assign n n + 1
  %endrep
        descriptor 0, BLOCK_SIZE / 0x1000 - 1, 0xFB, 0xC0
        descriptor 0, BLOCK_SIZE / 0x1000 - 1, 0xF3, 0xC0
%endmacro

; Writes EAX as eight hex digits at the index register %1.
%macro format_checksum 1
        mov cl, 8
%%digit:
        rol eax, 4
        mov dl, al
        and dl, 15
        cmp dl, 10
        jb %%decimal
        add dl, 'A' - '9' - 1
%%decimal:
        add dl, '0'
        mov [%1], dl
        inc %1
        dec cl
        jnz %%digit
%endmacro

; The launchers' own code goes into the block too, so that 16-bit code can return to it.
TRAMPOLINE  equ IMAGE + (BITS == 16 ? 0xFF00 : -0x10000)
%macro trampoline 0             ; Called far from 32-bit code, with the first selector in AX.
        bits 16
%%start:
        mov bx, ss
        mov edx, esp
        lea cx, [eax + STACK_16]
        mov ss, cx
        mov esp, 0xFFF0
        push bx
        push edx
        push cs
        push word %%back - %%start + (TRAMPOLINE - IMAGE)
        push cs
        push word 0
        retf
%%back: lss esp, [esp]
        o32 retf
%endmacro
