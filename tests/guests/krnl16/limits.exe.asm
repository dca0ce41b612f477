; What krnl16 promises beyond Windows, so these values are our own.
%include "krnl16/windows.inc"

NOTIFY equ 4000h

%macro cycles 1
        mov esi, 100000
%%again:
        call %1
        test ax, ax
        jz %%ended
        dec esi
        jnz %%again
%%ended:
        test esi, esi
        check_that z
%endmacro

        begin_program 'LIMITS', WIN87EM
        api GetFreeSpace, 0
        mov [free_space], dx
        cycles global_cycle
        cycles local_cycle
        cycles thunk_cycle
        api GetFreeSpace, 0
        inc dx
        cmp dx, [free_space]
        check_that ae

; A module gets consecutive selectors although the LDT has holes.
        mov di, 20
.hole:  api AllocSelector, 0
        push ax
        api AllocSelector, 0
        dec di
        jnz .hole
        mov di, 20
.open:  api FreeSelector
        dec di
        jnz .open
        text library_file, 'COUNTER'
        api LoadLibrary, ds, library_file
        mov si, ax
        api GetProcAddress, si, 0, 2
        lea di, [edx + 8]
        api GetProcAddress, si, 0, 4
        check dx, di
        add di, 7
        check si, di

        check [wide], lazy_end - 1
        check [wide + 2], 1
        check [far_48], 5
        check [far_48 + 2], 0
        check [far_48 + 4], cs

; A call of the floating-point emulator becomes its instruction.
        fild word [seven]
.call:  int 3Ah                 ; fidiv word [two]
        db 36h
        dw two
        check [cs:.call], 0DE9Bh
        push ds
        pop es
        int 3Ch                 ; fimul word [es:seven]
        db 0DEh, 0Eh
        dw seven
        int 3Dh
        fimul word [two]
        fistp word [buffer]
        check [buffer], 49

; An unmasked exception reaches the handler that the program gave WIN87EM.
        xor bx, bx
        api __fpMath
        mov dx, cs
        mov ax, signal
        mov bx, 3
        api __fpMath
        fld1
        fidiv word [leaps]
        wait
        check [signalled], 83h

; Callbacks are left by Throw, and by a bare jump, more often than they could nest.
        api GlobalAlloc, MOVABLE | DISCARDABLE | NOTIFY, dword 32
        mov [block], ax
        api GlobalNotify, cs, throwing
        api Catch, ds, caught
        inc word [leaps]
        cmp word [leaps], 300
        je .thrown
        api GlobalCompact, dword -1
.thrown:
        check [leaps], 300
        api GlobalNotify, cs, jumping
        mov [saved_sp], sp
after_jump:
        inc word [leaps]
        cmp word [leaps], 600
        je .jumped
        api GlobalCompact, dword -1
.jumped:
        check [leaps], 600
        api GlobalNotify, cs, agreeing
        api GlobalCompact, dword -1
        api GlobalFlags, word [block]
        check ax, 4100h
        end_checks

signal: mov [signalled], al
        retf
throwing:
        api Throw, ds, caught, 1
jumping:
        mov sp, [saved_sp]
        jmp after_jump
agreeing:
        mov bx, sp
        mov ax, [block]
        check [bx + 4], ax
        retf 2

global_cycle:
        api GlobalAlloc, MOVABLE, dword 16
        push ax
        api GlobalFree, ax
        pop ax
        ret
local_cycle:
        api LocalAlloc, MOVABLE, 16
        push ax
        api LocalFree, ax
        pop ax
        ret
thunk_cycle:
        api MakeProcInstance, cs, agreeing, word [instance]
        push dx
        api FreeProcInstance, dx, ax
        pop ax
        ret

        in_segment LAZY
lazy_end:
        in_segment DATA
wide:   relocation OFFSET32, INTERNAL | ADDITIVE, LAZY, lazy_end
        dd 0FFFFh
far_48: relocation POINTER48, INTERNAL, CODE, 5
        dw -1, -1, -1
seven:  dw 7
two:    dw 2
free_space: dw 0
block:  dw 0
signalled: dw 0
leaps:  dw 0
saved_sp: dw 0
caught: times 9 dw 0
        end_module
