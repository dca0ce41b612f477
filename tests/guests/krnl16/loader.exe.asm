; Segments, relocations, resources and libraries that are loaded at run time.
%include "krnl16/windows.inc"

        begin_program 'LOADER'
        check [previous], 0
        mov ax, ds
        dec ax
        check ax, [instance]
        check ss, ds

        mov si, sp
        api (KERNEL << 16 | 326), ds, 0, 0      ; IsROMFile
        check sp, si

; A module's selectors are consecutive.
        mov si, cs
        ax_from_segment ITERATED
        sub ax, si
        check ax, 24

; A segment is loaded when it is first needed, and again after it is discarded.
        ax_from_segment LAZY
        mov si, ax
        lar ax, si
        test ah, 80h
        check_that z
        call_in LAZY, lazy
        check ax, 0A03h
        api GlobalCompact, dword -1
        lar ax, si
        test ah, 80h
        check_that z
        api lstrlen, si, lazy_text
        check ax, 4

        ax_from_segment ITERATED
        mov es, ax
        check [es:4], 'ab'
        check [es:6], 'cc'
        check [es:8], 0

        check [chain], cs
        check [chain + 2], cs
        check [added], 108h
        check [added_byte], 2203h
        check [added_pointer], lazy + 1
        check [added_pointer + 2], si
        check [by_entry], callback
        check [by_entry + 2], cs
        api_named KERNEL, 'GETVERSION'
        check ax, 0A03h

; An exported function takes its data segment from MakeProcInstance.
        check [cs:callback], 9090h
        api MakeProcInstance, cs, callback, word [instance]
        mov [target], ax
        mov [target + 2], dx
        push ds
        pop es
        push ds
        push 0
        pop ds
        call far [es:target]
        pop ds
        check ax, ds
        api FreeProcInstance, dword [target]

        text own_name, 'LOADER'
        text kernel_name, 'kernel'
        text absent, 'ABSENT'
        api GetModuleHandle, ds, own_name
        mov si, ax
        mov es, ax
        check [es:0], 'NE'
        api GetExePtr, word [instance]
        check ax, si
        api GetModuleUsage, si
        check ax, 1
        api GetModuleFileName, si, ds, buffer, 100
        check ax, 13
        check_text buffer, 'C:\LOADER.EXE', 0
        api GetModuleHandle, ds, absent
        check ax, 0
        api GetModuleHandle, ds, kernel_name
        text function_name, 'GetWinFlags'
        api GetProcAddress, ax, ds, function_name
        call call_dx_ax
        check ax, 0419h

; Resources.
        resource_name blob_type, 'BLOB'
        resource_name blob_name, 'FIRST'
        resource blob_type, blob_name, 'seventeen letters'
        resource 800Ah, 8005h, 'five'
        resource 8006h, 8001h, 0, 3, 'one', 3, 'two'
        text blob, 'blob'
        text first, 'First'
        text five, '#5'
        api FindResource, word [instance], ds, absent, ds, blob
        check ax, 0
        api FindResource, word [instance], ds, first, ds, blob
        mov si, ax
        api SizeofResource, word [instance], si
        check ax, 32
        api AccessResource, word [instance], si
        mov di, ax
        api _lread, di, ds, buffer, 9
        check_text buffer, 'seventeen'
        api _lclose, di
        api LoadResource, word [instance], si
        mov di, ax
        api LoadResource, word [instance], si
        check ax, di
        api GlobalCompact, dword -1
        api LockResource, di
        mov es, dx
        check [es:0], 'se'
        api GlobalUnlock, di
        api FreeResource, di
        check ax, di
        api FreeResource, di
        check ax, 0
        api FindResource, word [instance], ds, five, 0, 10
        mov si, ax
        check_not ax, 0
        api FindResource, word [instance], 0, 5, 0, 10
        check ax, si
        api LoadString, word [instance], 2, ds, buffer, 100
        check ax, 3
        check_text buffer, 'two', 0

; A library.
        text library_file, 'C:\COUNTER.DLL'
        text library_name, 'COUNTER'
        text absent_file, 'ABSENT.DLL'
        text count_name, 'count'
        api SetErrorMode, 8000h
        api LoadLibrary, ds, absent_file
        check ax, 2
        api LoadLibrary, ds, library_file
        mov si, ax
        api GetProcAddress, si, ds, count_name
        call call_dx_ax
        check ax, 1
        check dx, si
        check bx, HEAP_SIZE
        api GetProcAddress, si, 0, 4
        call call_dx_ax
        check_not ax, 0
        and dx, 7
        check dx, 7
        api GetProcAddress, si, ds, absent
        check dx, 0
        api GetProcAddress, si, 0, 3
        push_all ds, farewell
        call call_dx_ax_with_dword
        api LoadLibrary, ds, library_file
        check ax, si
        api GetModuleUsage, si
        check ax, 2
        api FreeLibrary, si
        check [farewell], 0
        api FreeLibrary, si
        check [farewell], 100h
        api GetModuleHandle, ds, library_name
        check ax, 0
        end_checks

call_dx_ax:
        push cs
        push .back
        push_all dx, ax
        retf
.back:  ret

call_dx_ax_with_dword:
        pop cx
        push_all cs, cx, dx, ax
        retf

callback:
        export 'CALLBACK'
        mov ax, ds
        return 0

        in_segment LAZY
lazy:   api GetVersion
        retf
lazy_text: db 'lazy', 0

        in_segment DATA
target: dd 0
farewell: dw 0
chain:  relocation SELECTOR, INTERNAL, CODE, 0
        dw chain + 2, 0FFFFh
added:  relocation OFFSET16, BY_ORDINAL | ADDITIVE, KERNEL, __AHINCR & 0FFFFh
        dw 100h
added_byte:
        relocation LOW_BYTE, BY_ORDINAL | ADDITIVE, KERNEL, __AHSHIFT & 0FFFFh
        dw 2200h
added_pointer:
        relocation POINTER, INTERNAL | ADDITIVE, LAZY, lazy
        dw 1, 0
by_entry:
        relocation POINTER, INTERNAL, 0FFh, 1
        dw 0FFFFh, 0
        end_module
