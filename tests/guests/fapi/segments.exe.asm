; Segments and their sharing. With " d" it expects DosFreeSeg to act as in DOS mode, and with "c"
; it is its own child.
%include "fapi/os2.inc"

%macro is_valid 2
        lar ax, %1
        check_that %2
%endmacro

        begin_program 'SEGMENTS', DOSCALLS
        cmp byte [es:bx], 'c'
        je child
        mov al, [es:bx + 1]
        mov [mode], al

        gives 0, DosAllocSeg, 30250, ds, selector, 0
        mov si, [selector]
        lsl ax, si
        check ax, 30249
        gives 0, DosReallocSeg, 0, si
        lsl ax, si
        check ax, 0FFFFh
        gives 0, DosFreeSeg, si
        is_valid si, nz
        gives 5, DosFreeSeg, si
        gives 5, DosFreeSeg, cs
        gives 5, DosFreeSeg, ds
        gives 87, DosAllocSeg, 1, ds, selector, 100h

; A locked segment cannot be freed.
        gives 0, DosAllocSeg, 100, ds, selector, 4
        mov si, [selector]
        gives 0, DosUnlockSeg, si
        gives 158, DosUnlockSeg, si
        gives 0, DosLockSeg, si
        gives 212, DosFreeSeg, si
        gives 0, DosUnlockSeg, si
        gives 0, DosFreeSeg, si

; A code alias outlives its data selector, except in DOS mode.
        gives 0, DosAllocSeg, 100, ds, selector, 0
        mov si, [selector]
        mov es, si
        mov dword [es:0], 0CB1234B8h    ; mov ax, 1234h; retf
        gives 0, DosCreateCSAlias, si, ds, routine + 2
        gives 0, DosReallocSeg, 60000, si
        gives 0, DosFreeSeg, si
        is_valid si, nz
        cmp byte [mode], 'd'
        je .as_dos
        call far [routine]
        check ax, 1234h
        gives 0, DosFreeSeg, word [routine + 2]
.as_dos:
        is_valid word [routine + 2], nz
        gives 5, DosFreeSeg, word [routine + 2]

; Huge segments.
        gives 0, DosAllocHuge, 2, 10, ds, selector, 4, 0
        mov si, [selector]
        gives 0, DosGetHugeShift, ds, buffer
        check [buffer], 3
        lea di, [si + 16]
        lsl ax, di
        check ax, 9
        mov es, di
        mov word [es:8], 77
        gives 0, DosReallocHuge, 4, 0, si
        gives 87, DosReallocHuge, 4, 1, si
        mov es, di
        check [es:8], 77
        add di, 8
        mov es, di
        mov word [es:0FFFEh], 1
        gives 0, DosFreeSeg, si
        is_valid di, nz

; Sub-allocation.
        gives 0, DosAllocSeg, 108, ds, selector, 0
        mov si, [selector]
        gives 315, DosSubAlloc, si, ds, buffer, 4
        gives 0, DosSubSet, si, 1, 108
        gives 0, DosSubAlloc, si, ds, buffer, 49
        check [buffer], 8
        gives 311, DosSubAlloc, si, ds, buffer, 49
        gives 0, DosSubAlloc, si, ds, buffer, 48
        gives 0, DosSubFree, si, 8, 49
        gives 312, DosSubFree, si, 56, 8
        gives 0, DosSubFree, si, 60, 48
        gives 0, DosSubAlloc, si, ds, buffer, 100
        gives 310, DosSubSet, si, 0, 50

; A named segment is counted.
        text name, '\SHAREMEM\board'
        text bad_name, 'board'
        gives 123, DosAllocShrSeg, 100, ds, bad_name, ds, selector
        gives 2, DosGetShrSeg, ds, name, ds, selector
        gives 0, DosAllocShrSeg, 100, ds, name, ds, board
        gives 183, DosAllocShrSeg, 100, ds, name, ds, selector
        gives 0, DosGetShrSeg, ds, name, ds, selector
        gives 0, DosFreeSeg, word [selector]
        mov es, [board]

; The child gets one segment, is given another, and is refused a third.
        gives 0, DosAllocSeg, 100, es, 0, 2
        gives 0, DosAllocSeg, 100, es, 2, 1
        gives 0, DosAllocSeg, 100, es, 4, 0
        text program, 'SEGMENTS.EXE'
        text arguments, 'SEGMENTS', 0, 'c', 0
        gives 0, DosExecPgm, 0, 0, 0, 2, ds, arguments, 0, 0, ds, codes, ds, program
        gives 5, DosGiveSeg, word [es:4], word [codes], ds, selector
        gives 303, DosGiveSeg, word [es:2], 999, ds, selector
        gives 0, DosGiveSeg, word [es:2], word [codes], ds, selector
        mov si, [es:2]
        mov di, [es:0]
        gives 0, DosFreeSeg, si
        is_valid si, z
        gives 0, DosCWait, 0, 0, ds, codes, ds, buffer, 0
        check [codes + 2], 6
        gives 128, DosCWait, 0, 0, ds, codes, ds, buffer, 0
        is_valid si, nz
        mov es, di
        check [es:0], 'hi'
        gives 0, DosFreeSeg, di
        is_valid di, nz
        gives 0, DosFreeSeg, word [board]
        gives 2, DosGetShrSeg, ds, name, ds, selector
        end_checks

child:  gives 0, DosGetShrSeg, ds, name, ds, board
        mov es, [board]
        gives 5, DosFreeSeg, word [es:0]
        gives 0, DosGetSeg, word [es:0]
        gives 5, DosGetSeg, word [es:4]
        gives 0, DosFreeSeg, word [es:2]
        mov es, [es:0]
        mov word [es:0], 'hi'
        api DosExit, 1, 6

        in_segment DATA
mode:   db 0
selector: dw 0
board:  dw 0
routine: dd 0
codes:  dd 0
        end_module
