; Calls that 16-bit Windows shrugged off, and that would make Win32 follow a wild pointer or divide
; by zero.
%include "gui/user.inc"

%define DrawText (USER << 16 | 85)
%define DefDlgProc (USER << 16 | 308)
%define LoadMenuIndirect (USER << 16 | 220)
%define GetClassWord (USER << 16 | 129)
%define GetDesktopWindow (USER << 16 | 286)
WM_QUIT equ 12h
WM_NCDESTROY equ 82h
WM_VSCROLL equ 115h
EM_GETTHUMB equ WM_USER + 14
LB_SETCURSEL equ WM_USER + 7
LB_SETCOLUMNWIDTH equ WM_USER + 22
CB_GETITEMDATA equ WM_USER + 16

        begin_windowed 'MISUSE'
        register_class own_class, own_procedure, 0
        make_window own_class, VISIBLE_FRAME, 0, 0, 0, 0
        mov MAIN, ax

        ; The class's six extra bytes are the guest's, whichever procedures look at the window.
        api GetClassWord, MAIN, -18
        check ax, 6
        api SetWindowLong, MAIN, 0, 1234h, 5678h
        make_window edit_class, VISIBLE_CHILD, 0, MAIN, 1, 0
        mov si, ax
        api GetWindowLong, si, -4
        mov di, dx
        api CallWindowProc, di, ax, MAIN, WM_CHAR, 'a', 0, 1
        api DefDlgProc, MAIN, WM_USER, 0, 0, 0
        api GetWindowLong, MAIN, 0
        check ax, 5678h
        check dx, 1234h

        ; A control's are not.
        api SetWindowLong, si, 0, 1234h, 5678h
        api DefDlgProc, si, WM_USER + 1, 9, 0, 0
        api SendMessage, si, WM_DESTROY, 0, 0, 0
        api SendMessage, si, WM_NCDESTROY, 0, 0, 0
        api GetWindowText, si, ds, buffer, 20
        check_text buffer, 'edit', 0

        ; What it is told to paint with is no device context.
        api SetWindowText, si, ds, list_class
        api SendMessage, si, WM_PAINT, 2, 0, 0
        api SendMessage, si, WM_LBUTTONDBLCLK, 0, 5, 5
        api SendMessage, si, EM_GETSEL, 0, 0, 0
        check dx, 7

        ; Posted, the messages of destruction reach a dialog's procedure, but not its control.
        api DialogBox, INSTANCE, 0, 1, MAIN, cs, dialog_procedure
        check ax, 5

        ; All its lines are in view, and it has no scroll bar.
        make_window edit_class, VISIBLE_CHILD, 4, MAIN, 4, 0
        mov si, ax
        api MoveWindow, si, 0, 0, 200, 10, 0
        api SendMessage, si, EM_GETTHUMB, 0, 0, 0
        check ax, 0
        api SendMessage, si, WM_VSCROLL, 0BEh, 0, 0
        check ax, 0

        ; A key at the start of a line that is already too wide.
        make_window edit_class, VISIBLE_CHILD, 0, MAIN, 5, 0
        mov si, ax
        api MoveWindow, si, 0, 0, 8, 20, 0
        api SendMessage, si, WM_CHAR, 'a', 0, 1
        api GetWindowText, si, ds, buffer, 20
        check_text buffer, 'aedit', 0

        ; In columns, a list with items of varying height has strings after all.
        make_window list_class, VISIBLE_CHILD, 220h, MAIN, 2, 0
        mov si, ax
        api SendMessage, si, LB_ADDSTRING, 0, ds, edit_class
        api SendMessage, si, LB_SETCOLUMNWIDTH, 0, 0, 0
        api SendMessage, si, LB_SETCURSEL, 0, 0, 0
        api UpdateWindow, si
        ; It keeps them when its style changes.
        api SetWindowLong, si, -16, VISIBLE_CHILD, 10h
        api SendMessage, si, LB_ADDSTRING, 0, ds, list_class
        api SendMessage, si, LB_GETCOUNT, 0, 0, 0
        check ax, 2

        ; Win32 would take this style for CBS_LOWERCASE, and the item for a string.
        make_window combo_class, VISIBLE_CHILD, 4013h, MAIN, 3, 0
        mov si, ax
        api SendMessage, si, CB_ADDSTRING, 0, 0, 77
        api SendMessage, si, CB_GETITEMDATA, 0, 0, 0
        check ax, 77

        ; Tab stops that are no characters apart.
        api GetDC, MAIN
        api DrawText, ax, ds, tabbed, -1, ds, place, 0C0h
        check_not ax, 0

        ; A menu of zeros has no last entry.
        api GlobalAlloc, ZEROED, 0, 0FFF0h
        api LoadMenuIndirect, ax, 0
        api GetMenuItemCount, ax
        check ax, 2000

        ; No task owns the desktop.
        api GetDesktopWindow
        api PostMessage, ax, WM_QUIT, 0, 0, 0
        check ax, 0

        ; The dialog holds a control of a class that only Win32 has.
        api CreateDialog, INSTANCE, 0, 2, MAIN, 0, 0
        check ax, 0
        end_checks

own_procedure:
        export 'OWNPROC'
        api DefWindowProc, ARGUMENTS
        return 10

; Ends with the length of the control's text.
dialog_procedure:
        export 'DIALOGPROC'
        cmp MESSAGE, WM_INITDIALOG
        jne .later
        api GetDlgItem, WINDOW, 10
        api PostMessage, ax, WM_NCDESTROY, 0, 0, 0
        api PostMessage, WINDOW, WM_DESTROY, 1, 0, 0
.later: cmp MESSAGE, WM_DESTROY
        jne .done
        cmp WPARAM, 1
        jne .done
        api GetDlgItemText, WINDOW, 10, ds, buffer, 20
        api EndDialog, WINDOW, ax
.done:  xor ax, ax
        return 10

        in_segment DATA
own_class: db 'Own', 0
edit_class: db 'edit', 0
list_class: db 'listbox', 0
combo_class: db 'combobox', 0
tabbed: db 'a', 9, 'b', 0
place: dw 0, 0, 90, 40
        dialog_resource
        resource 8005h, 8002h, 0, 0, 0C0h, 90h, 1, 0, 0, 0, 0, 100, 0, 60, 0, 0, 0, 0, \
          4, 0, 4, 0, 80, 0, 12, 0, 10, 0, 0, 0, 0, 50h, '#32768', 0, 0, 0
        end_module
