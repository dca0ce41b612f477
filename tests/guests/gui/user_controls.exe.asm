; Standard controls, subclassing, hooks, MDI and the clipboard.
%include "gui/user.inc"

EM_SETSEL equ WM_USER + 1
EM_SETHANDLE equ WM_USER + 12
EM_GETHANDLE equ WM_USER + 13
LB_GETTEXT equ WM_USER + 10
LB_DIR equ WM_USER + 14
WM_MDIGETACTIVE equ 229h

        begin_windowed 'CONTROLS'
        register_class frame_class, frame_procedure, 0
        register_class child_class, child_procedure, 0
        make_window frame_class, VISIBLE_FRAME, 0, 0, 0, 0
        mov MAIN, ax

        ; An edit control with several lines works on a local block.
        make_window edit_class, VISIBLE_CHILD, 4, MAIN, 1, 0
        mov si, ax
        api SetWindowLong, si, -4, cs, subclass
        mov [original], ax
        mov [original + 2], dx
        api LocalAlloc, MOVABLE | ZEROED, 8
        mov di, ax
        api LocalLock, di
        mov bx, ax
        mov dword [bx], 'abcd'
        api LocalUnlock, di
        api SendMessage, si, EM_SETHANDLE, di, 0, 0
        api SendMessage, si, EM_SETSEL, 0, 3, 1
        api SendMessage, si, EM_GETSEL, 0, 0, 0
        check ax, 1
        check dx, 3
        api SendMessage, si, EM_REPLACESEL, 0, ds, zebra
        api SendMessage, si, WM_CHAR, '?', 0, 1
        api SendMessage, si, EM_GETHANDLE, 0, 0, 0
        check ax, di
        api LocalLock, di
        check_text ax, 'azebra!d', 0

        ; A sorted list.
        make_window list_class, VISIBLE_CHILD, 2, MAIN, 2, 0
        mov si, ax
        api SendMessage, si, LB_ADDSTRING, 0, ds, zebra
        api SendMessage, si, LB_DIR, 0, ds, pattern
        api SendDlgItemMessage, MAIN, 2, LB_GETTEXT, 0, ds, buffer
        check_text buffer, 'guest.exe', 0
        api SendMessage, si, LB_GETTEXT, 2, ds, buffer
        check ax, -1
        ; This is Win32's LB_ADDSTRING, whose pointer would be wild.
        api SendMessage, si, 180h, 0, 1, 1
        check ax, 0

        api EnumChildWindows, MAIN, cs, count_window, 0, 10
        check [counted_windows], 20

        api SetWindowsHook, 3, cs, on_message
        api PostMessage, MAIN, WM_USER, 1, 0, 0
        api GetMessage, ds, queued, 0, WM_USER, WM_USER
        check [queued + 4], 2
        api UnhookWindowsHook, 3, cs, on_message

        make_window client_class, VISIBLE_CHILD, 0, MAIN, 3, client_data
        mov [client], ax
        mov [child_data + 2], ds
        mov [child_data + 6], ds
        mov ax, [instance]
        mov [child_data + 8], ax
        api SendMessage, word [client], WM_MDICREATE, 0, ds, child_data
        mov si, ax
        check [child_parameter], 99
        api SendMessage, word [client], WM_MDIGETACTIVE, 0, 0, 0
        check ax, si

        api GlobalAlloc, MOVABLE | ZEROED, 0, 8
        mov si, ax
        api GlobalLock, si
        mov es, dx
        mov dword [es:0], 'clip'
        api GlobalUnlock, si
        api OpenClipboard, MAIN
        api EmptyClipboard
        api SetClipboardData, 1, si
        api CloseClipboard
        api SendDlgItemMessage, MAIN, 1, EM_SETSEL, 0, 7FFFh, 0
        api SendDlgItemMessage, MAIN, 1, 302h, 0, 0, 0  ; WM_PASTE
        api GetDlgItemText, MAIN, 1, ds, buffer, 20
        check_text buffer, 'clip', 0
        end_checks

frame_procedure:
        export 'FRAMEPROC'
        api DefFrameProc, WINDOW, word [client], MESSAGE, WPARAM, LPARAM_HIGH, LPARAM_LOW
        return 10

child_procedure:
        export 'CHILDPROC'
        cmp MESSAGE, WM_CREATE
        jne .rest
        les bx, [bp + 6]
        les bx, [es:bx]
        mov ax, [es:bx + 22]
        mov [child_parameter], ax
.rest:  api DefMDIChildProc, ARGUMENTS
        return 10

subclass:
        export 'SUBCLASS'
        cmp MESSAGE, WM_CHAR
        jne .rest
        mov WPARAM, '!'
.rest:  api CallWindowProc, word [original + 2], word [original], ARGUMENTS
        return 10

count_window:
        export 'COUNTWINDOW'
        mov ax, [bp + 6]
        add [counted_windows], ax
        return 6

on_message:
        export 'ONMESSAGE'
        les bx, [bp + 6]
        inc word [es:bx + 4]
        return 8

        in_segment DATA
frame_class: db 'Frame', 0
child_class: db 'Child', 0
edit_class: db 'edit', 0
list_class: db 'listbox', 0
client_class: db 'mdiclient', 0
zebra: db 'zebra', 0
pattern: db 'C:\GUEST.*', 0
original: dd 0
counted_windows: dw 0
client: dw 0
client_data: dw 0, 100
child_data: dw child_class, 0, zebra, 0, 0, 8000h, 8000h, 8000h, 8000h, 0, 0, 99, 0
child_parameter: dw 0
        end_module
