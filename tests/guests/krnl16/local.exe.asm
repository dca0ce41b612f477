; The local heap, and atoms.
%include "krnl16/windows.inc"

        begin_program 'LOCAL'
        check_not word [6], 0
        api LocalAlloc, 0, 0
        check ax, 0
        api LocalAlloc, ZEROED, 1
        mov si, ax
        and ax, 3
        check ax, 0
        api LocalSize, si
        check ax, 8
        api LocalLock, si
        check ax, si
        api LocalHandle, si
        check ax, si
        api LocalFlags, si
        check ax, 0
        api LocalAlloc, 0, 21
        mov di, ax
        api LocalSize, di
        check ax, 24
        mov word [si], 4321h
        api LocalReAlloc, si, 200, 0
        check ax, 0
        api LocalReAlloc, si, 200, MOVABLE | ZEROED
        check_not ax, si
        mov si, ax
        check [si], 4321h
        check [si + 198], 0
        api LocalFree, si
        check ax, 0
        api LocalFree, di

; A movable block's handle points at its address.
        api LocalAlloc, MOVABLE, 20
        mov si, ax
        and ax, 3
        check ax, 2
        api LocalSize, si
        check ax, 22
        api LocalLock, si
        check ax, [si]
        mov di, ax
        mov word [di], 5678h
        api LocalHandle, di
        check ax, si
        api LocalLock, si
        api LocalFlags, si
        check ax, 2
        api LocalUnlock, si
        check ax, 1
        api LocalReAlloc, si, 0, MOVABLE
        check ax, 0
        api LocalUnlock, si
        check ax, 0
        api LocalReAlloc, si, 20000, ZEROED
        check ax, si
        mov di, [si]
        check [di], 5678h
        check [di + 19998], 0
        api LocalReAlloc, si, 65000, MOVABLE
        check ax, 0
        mov di, [si]
        check [di], 5678h
        api LocalReAlloc, si, 0, MOVABLE
        check ax, si
        api LocalFlags, si
        check ax, 4000h
        api LocalLock, si
        check ax, 0
        api LocalSize, si
        check ax, 0
        api LocalReAlloc, si, 10, MOVABLE
        check ax, si
        api LocalReAlloc, si, 0, MODIFY | 0F00h
        api LocalFlags, si
        check ax, 0F00h
        api LocalCompact, -1
        api LocalFlags, si
        check ax, 4F00h
        api LocalFree, si
        check ax, 0

; Atoms.
        text hello, 'Hello'
        text shout, 'HELLO'
        text numbered, '#1234'
        api FindAtom, ds, hello
        check ax, 0
        api AddAtom, ds, hello
        mov si, ax
        cmp ax, 0C000h
        check_that ae
        api AddAtom, ds, shout
        check ax, si
        api GetAtomName, si, ds, buffer, 100
        check ax, 5
        check_text buffer, 'Hello', 0
        api GetAtomName, si, ds, buffer, 3
        check ax, 2
        check_text buffer, 'He', 0
        api DeleteAtom, si
        check ax, 0
        api FindAtom, ds, shout
        check ax, si
        api DeleteAtom, si
        api FindAtom, ds, hello
        check ax, 0
        api AddAtom, ds, numbered
        check ax, 1234
        api AddAtom, 0, 77
        check ax, 77
        api GetAtomName, 1234, ds, buffer, 100
        check_text buffer, '#1234', 0
        api GlobalAddAtom, ds, hello
        mov si, ax
        api GlobalFindAtom, ds, shout
        check ax, si
        api GlobalDeleteAtom, si
        api GlobalFindAtom, ds, shout
        check ax, 0

; A heap in a block of its own.
        api GlobalAlloc, MOVABLE | ZEROED, dword 1024
        mov si, ax
        or si, 1
        api LocalInit, si, 16, 1023
        check_not ax, 0
        push ds
        mov ds, si
        api LocalAlloc, 0, 5000
        pop ds
        check_not ax, 0
        api GlobalSize, si
        cmp ax, 5000
        check_that a

; A heap that has grown all it can still has a size.
.fill:  api LocalAlloc, 0, 100
        test ax, ax
        jnz .fill
        api LocalHeapSize
        cmp ax, 50000
        check_that a
        api GlobalSize, ds
        add ax, 200h
        adc dx, 0
        check dx, 1
        end_checks
        end_module
