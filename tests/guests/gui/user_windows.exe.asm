; A window's life: creation, painting, data, menus, timers, a dialog, and DPMI from a callback.
%include "gui/user.inc"

        begin_windowed 'WINDOWS'
        register_class main_class, main_procedure, 1
        check_not ax, 0
        make_window main_class, VISIBLE_FRAME, 0, 0, 0, 1234h
        mov MAIN, ax
        check [parameter], 1234h
        api GetWindowWord, MAIN, -6
        check ax, [instance]

        api UpdateWindow, MAIN
        api GetDC, MAIN
        mov si, ax
        api GetPixel, si, 15, 15
        check ax, 0
        api GetPixel, si, 25, 15
        check ax, 0FFFFh
        api ReleaseDC, MAIN, si

        ; The procedure's answer to WM_GETMINMAXINFO bounds the size.
        api MoveWindow, MAIN, 0, 0, 400, 150, 1
        api GetWindowRect, MAIN, ds, buffer
        check [buffer + 4], 300

        text title, 'A title'
        api SetWindowText, MAIN, ds, title
        api GetWindowText, MAIN, ds, buffer, 4
        check ax, 3
        check_text buffer, 'A t', 0
        api SetWindowLong, MAIN, 2, 1122h, 3344h
        api GetWindowWord, MAIN, 4
        check ax, 1122h
        api SetProp, MAIN, ds, title, 77
        api GetProp, MAIN, ds, title
        check ax, 77

        api GetMenu, MAIN
        api GetSubMenu, ax, 0
        mov si, ax
        api GetMenuItemCount, si
        check ax, 3
        api GetMenuString, si, 102, ds, buffer, 20, 0
        check_text buffer, 'E&xit', 0

        ; F2 is an accelerator.
        api LoadAccelerators, INSTANCE, 0, 1
        mov si, ax
        api PostMessage, MAIN, 100h, 71h, 0, 1
        api GetMessage, ds, queued, MAIN, 100h, 100h
        api TranslateAccelerator, MAIN, si, ds, queued
        check [last_command], 101
        check [last_code], 1

        api DialogBoxParam, INSTANCE, 0, 1, MAIN, cs, dialog_procedure, 0, 55
        check ax, 55
        check_text buffer, 'words', 0

        ; Throw() leaves a callback that Win32 has made.
        api Catch, ds, caught
        test ax, ax
        jnz .thrown
        mov byte [throws], 1
        api SetWindowText, MAIN, ds, title
.thrown: check ax, 5

        api SetTimer, MAIN, 7, 1, cs, on_timer
        message_loop
        check [queued + 4], 7
        api DestroyWindow, MAIN
        api IsWindow, MAIN
        check ax, 0

        ; Win32 destroys the popups unseen, and there are more of them than 16-bit handles.
        mov di, 17000
.cycle: api CreateMenu
        mov si, ax
        api CreatePopupMenu
        api AppendMenu, si, 10h, ax, ds, title
        api DestroyMenu, si
        dec di
        jnz .cycle
        api CreateMenu
        api IsMenu, ax
        check_not ax, 0
        end_checks

main_procedure:
        export 'MAINPROC'
        cmp MESSAGE, WM_CREATE
        jne .limits
        les bx, [bp + 6]
        mov ax, [es:bx]
        mov [parameter], ax
        call use_dpmi
.limits: cmp MESSAGE, WM_GETMINMAXINFO
        jne .command
        les bx, [bp + 6]
        mov word [es:bx + 16], 300
.command: cmp MESSAGE, WM_COMMAND
        jne .text
        mov ax, WPARAM
        mov [last_command], ax
        mov ax, LPARAM_HIGH
        mov [last_code], ax
.text:  cmp MESSAGE, WM_SETTEXT
        jne .paint
        shr byte [throws], 1
        jnc .paint
        api Throw, ds, caught, 5
.paint: cmp MESSAGE, WM_PAINT
        jne .rest
        api BeginPaint, WINDOW, ds, painting
        api PatBlt, ax, 10, 10, 10, 10, 0, 42h
        api EndPaint, WINDOW, ds, painting
.rest:  api DefWindowProc, ARGUMENTS
        return 10

dialog_procedure:
        export 'DIALOGPROC'
        cmp MESSAGE, WM_INITDIALOG
        jne .command
        api SetWindowLong, WINDOW, 8, 0, LPARAM_LOW
        api GetDlgItem, WINDOW, 1
        api PostMessage, WINDOW, WM_COMMAND, 1, 0, ax
.command: cmp MESSAGE, WM_COMMAND
        jne .done
        cmp WPARAM, 1
        jne .done
        api GetDlgCtrlID, LPARAM_LOW
        check ax, 1
        api GetDlgItemText, WINDOW, 10, ds, buffer, 20
        api GetWindowLong, WINDOW, 8
        api EndDialog, WINDOW, ax
.done:  xor ax, ax
        return 10

on_timer:
        export 'ONTIMER'
        api KillTimer, WINDOW, WPARAM
        api PostQuitMessage, WPARAM
        return 10

; Calls real-mode DOS, and mends an invalid opcode in a handler of its own.
use_dpmi:
        pusha
        push ds
        pop es
        mov di, real_registers
        mov word [di + 1Ch], 1900h
        mov bx, 21h
        xor cx, cx
        mov ax, 0300h
        int 31h
        check [di + 1Ch], 1902h
        mov bl, 6
        mov ax, 0202h
        int 31h
        push cx
        push dx
        mov cx, cs
        mov dx, .handler
        mov ax, 0203h
        int 31h
        xor si, si
        ud2
        check si, 1
        pop dx
        pop cx
        mov ax, 0203h
        int 31h
        popa
        ret
.handler:
        push bp
        mov bp, sp
        add word [bp + 8], 2
        inc si
        pop bp
        retf

        in_segment DATA
main_class: db 'Main', 0
parameter: dw 0
last_command: dw 0
last_code: dw 0
throws: db 0
caught: times 18 db 0
painting: times 32 db 0
real_registers: times 32h db 0

        resource 8004h, 8001h, 0, 0, 0, 0, 90h, 0, '&File', 0, 0, 0, 101, 0, '&New', 0, \
          0, 0, 0, 0, 0, 80h, 0, 102, 0, 'E&xit', 0
        resource 8009h, 8001h, 81h, 71h, 0, 101, 0
        dialog_resource
        end_module
