; The global heap, selectors, and the checking of pointers.
%include "krnl16/windows.inc"

        begin_program 'GLOBAL'
        api GetVersion
        check ax, 0A03h
        check dx, 0500h
        api GetWinFlags
        check ax, 0419h
        ax_from_import __WINFLAGS
        check ax, 0419h
        ax_from_import __AHINCR
        check ax, 8
        ax_from_import __AHSHIFT
        check ax, 3
        ax_from_import __0040H
        api GetSelectorBase, ax
        check ax, 400h
        ax_from_import __B800H
        api GetSelectorBase, ax
        check dx, 0Bh
        check ax, 8000h

; Only a library gets fixed blocks.
        api GlobalAlloc, 0, dword 0
        api GlobalFlags, ax
        check ax, 4000h
        api GlobalAlloc, ZEROED, dword 33
        check cx, ax
        mov si, ax
        and ax, 7
        check ax, 6
        api GlobalSize, si
        check ax, 64
        api GlobalLock, si
        inc si
        check dx, si
        check ax, 0
        api GlobalFlags, si
        check ax, 0
        api GetSelectorLimit, si
        check ax, 63
        api IsBadReadPtr, si, 60, 4
        check ax, 0
        api IsBadReadPtr, si, 60, 5
        check_not ax, 0
        api IsBadWritePtr, cs, 0, 1
        check_not ax, 0
        api IsBadReadPtr, 0, 0, 0
        check ax, 0
        api IsBadCodePtr, cs, 0
        check ax, 0
        api IsBadCodePtr, ds, 0
        check_not ax, 0
        api IsBadStringPtr, ds, result_file, 100
        check ax, 0
        api IsBadStringPtr, ds, result_file, 3
        check_not ax, 0
        mov es, si
        check [es:62], 0
        api GlobalFree, si
        check ax, 0
        check es, 0
        api GlobalSize, si
        check ax, 0
        api IsBadReadPtr, si, 0, 1
        check_not ax, 0

; A movable block is not counted as locked, and keeps its contents as it grows.
        api GlobalAlloc, MOVABLE, dword 100
        mov si, ax
        and ax, 7
        check ax, 6
        api GlobalLock, si
        mov di, dx
        dec dx
        check dx, si
        api GlobalFlags, si
        check ax, 0
        api GlobalHandle, di
        check ax, si
        check dx, di
        api GlobalUnlock, si
        check ax, 0
        mov es, di
        mov word [es:10], 1234h
        api GlobalReAlloc, si, dword 60000, MOVABLE | ZEROED
        check ax, si
        mov es, di
        check [es:10], 1234h
        check [es:59998], 0
        api GlobalReAlloc, si, dword 200000, MOVABLE
        mov si, ax
        api GlobalSize, si
        check dx, 3
        check ax, 0D40h
        api GlobalLock, si
        mov di, dx
        mov es, dx
        check [es:10], 1234h
        api GetSelectorLimit, di
        check dx, 3
        check ax, 0D3Fh
        lea ax, [di + 8]
        api GetSelectorLimit, ax
        check dx, 2
        api IsBadHugeWritePtr, di, 0, dword 200000
        check ax, 0
        api IsBadHugeReadPtr, di, 1, dword 200000
        check_not ax, 0
        api hmemcpy, di, 0FFFCh, ds, result_file, dword 8
        lea ax, [di + 8]
        mov es, ax
        check [es:0], 'ES'

; A copy of a 200 KB segment has four selectors.
        api AllocSelector, di
        mov [copy], ax
        add ax, 24
        api GetSelectorLimit, ax
        check ax, 0D3Fh
        mov ax, [copy]
        add ax, 8
        mov es, ax
        check [es:0], 'ES'
        api FreeSelector, word [copy]
        check ax, 0
        mov ax, [copy]
        add ax, 24
        lar ax, ax
        check_that nz
        api GlobalFree, si

; Discarding.
        api GlobalAlloc, MOVABLE | DISCARDABLE, dword 100
        mov si, ax
        api GlobalLock, si
        api GlobalFlags, si
        check ax, 0101h
        api GlobalReAlloc, si, dword 0, MOVABLE
        check ax, 0
        api GlobalUnlock, si
        api GlobalReAlloc, si, dword 0, MOVABLE
        check ax, si
        api GlobalFlags, si
        check ax, 4100h
        api GlobalSize, si
        check ax, 0
        api GlobalLock, si
        check dx, 0
        api GlobalReAlloc, si, dword 32, MOVABLE
        check ax, si
        api GlobalFlags, si
        check ax, 0100h
        api GlobalCompact, dword -1
        api GlobalFlags, si
        check ax, 4100h
        api GlobalFree, si
        check ax, 0
        api GlobalAlloc, MOVABLE, dword 0
        mov si, ax
        api GlobalFlags, si
        check ax, 4000h
        api GlobalReAlloc, si, dword 32, MOVABLE
        api GlobalReAlloc, si, dword 0, MODIFY | DISCARDABLE
        api GlobalFlags, si
        check ax, 0100h
        api GlobalPageLock, si
        check ax, 1
        api GlobalPageUnlock, si
        check ax, 0
        api GlobalFree, si

; The selector freed last is allocated first.
        api AllocSelector, 0
        mov si, ax
        api AllocSelector, 0
        mov di, ax
        api FreeSelector, si
        api FreeSelector, di
        api AllocSelector, 0
        check ax, di
        api PrestoChangoSelector, cs, di
        check ax, di
        verw di
        check_that z
        api SetSelectorBase, di, dword 400h
        check ax, di
        api SetSelectorLimit, di, dword 0FFh
        mov es, di
        check [es:4Ah], 80
        mov bx, di
        mov ax, 0006h
        int 31h
        check dx, 400h
        api FreeSelector, di

; Code can be written through an alias, and data run through one.
        api AllocCStoDSAlias, cs
        mov es, ax
        mov word [es:.patched + 1], 77
        api FreeSelector, ax
.patched:
        mov ax, 0
        check ax, 77
        api AllocDStoCSAlias, ds
        mov [data_code_pointer + 2], ax
        call far [data_code_pointer]
        check ax, 99

; Real mode reaches a DOS block.
        api GlobalDosAlloc, dword 100
        mov si, ax
        mov [real_call + 24h], dx
        api GetSelectorBase, si
        shrd ax, dx, 4
        check ax, [real_call + 24h]
        mov es, si
        mov word [es:0], -1
        push ds
        pop es
        mov di, real_call
        mov bx, 21h
        xor cx, cx
        mov ax, 0300h
        int 31h
        check_that nc
        mov es, si
        check [es:0], 0
        api GlobalDosFree, si
        check ax, 0
        end_checks

        in_segment DATA
copy:   dw 0
real_call:                      ; INT 21h function 38h, which begins with the date format.
        dd 0, 0, 0, 0, 0, 0, 0, 3800h
        times 9 dw 0
data_code_pointer: dw data_code, 0
data_code:
        mov ax, 99
        retf
        end_module
