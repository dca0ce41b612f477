; Takes things through the Family API and frees them behind its back. Given "s" they are segments
; and given "a" aliases, and it exits with the error that stops it. Given "m" it is a library, for
; ever, and port E9h tells the test of each round.
%include "krnl16/windows.inc"
%include "unruly/act.inc"
%define DosAllocSeg (DOSCALLS << 16 | 34)
%define DosCreateCSAlias (DOSCALLS << 16 | 43)
%define DosLoadModule (DOSCALLS << 16 | 44)

        begin_program 'HOARD', DOSCALLS
        text taken, 0
        les bx, [command]
        mov al, [es:bx]
        mov si, 9000
        act 'a', aliases
        act 'm', modules_for_ever
segments:
        api DosAllocSeg, 1, ds, taken, 0
        call free_selector
        jmp segments
aliases:
        api DosCreateCSAlias, ds, ds, taken
        call free_selector
        jmp aliases

free_selector:
        test ax, ax
        jnz exit
        dec si
        jz exit
        mov bx, [taken]
        mov ax, 0001h
        int 31h
        ret

modules_for_ever:
        text library, 'COUNTER'
        api DosLoadModule, 0, 0, 0, ds, library, ds, taken
        test ax, ax
        jnz exit
        api FreeLibrary, word [taken]
        out 0E9h, al
        jmp modules_for_ever

exit:   mov ah, 4Ch
        int 21h
        end_module
