; Controls that are destroyed from within their own notifications.
%include "gui/user.inc"

WM_DELETEITEM equ 2Dh
VK_DOWN equ 28h
EN_UPDATE equ 400h
SELCHANGE equ 1
CONTROL equ 0
PARENT equ 1
; An owner-drawn list that notifies, and two kinds of owner-drawn combo box.
LIST equ 11h
SIMPLE_COMBO equ 11h
DROPPING_COMBO equ 13h

; doom CLASS, STYLE, NOTIFICATION, VICTIM: leaves the control in SI.
%macro doom 4
        make_window own_class, VISIBLE_FRAME, 0, 0, 0, 0
        mov MAIN, ax
        make_window %1, VISIBLE_CHILD, %2, MAIN, 1, 0
        mov si, ax
        mov word [fatal], %3
        mov word [victim], %4
        mov word [deleted], 0
%endmacro

%macro check_gone 0
        api IsWindow, si
        check ax, 0
        api DestroyWindow, MAIN
%endmacro

%macro edit_dies 1
        doom edit_class, 4, EN_UPDATE, %1
        api SendMessage, si, WM_CHAR, 'a', 0, 1
        check_gone
%endmacro

; list_dies CLASS, STYLE, MESSAGE THAT ADDS, VICTIM
%macro list_dies 4
        doom %1, %2, SELCHANGE, %4
        api SendMessage, si, %3, 0, 0, 30
        api SendMessage, si, %3, 0, 0, 400
        api SendMessage, si, WM_KEYDOWN, VK_DOWN, 0, 0
        check_gone
        check word [deleted], 430
%endmacro

        begin_windowed 'DYING'
        register_class own_class, own_procedure, 0
        edit_dies CONTROL
        edit_dies PARENT
        list_dies list_class, LIST, LB_ADDSTRING, CONTROL
        list_dies list_class, LIST, LB_ADDSTRING, PARENT
        ; The parent could still count the items as it went.
        check word [last_count], 2
        list_dies combo_class, SIMPLE_COMBO, CB_ADDSTRING, CONTROL
        list_dies combo_class, DROPPING_COMBO, CB_ADDSTRING, CONTROL
        list_dies combo_class, DROPPING_COMBO, CB_ADDSTRING, PARENT

        ; So can the procedure that a list is subclassed with.
        doom list_class, LIST, SELCHANGE, CONTROL
        api SetWindowLong, si, -4, cs, list_procedure
        mov [old_procedure], ax
        mov [old_procedure + 2], dx
        api SendMessage, si, LB_ADDSTRING, 0, 0, 7
        api SendMessage, si, WM_KEYDOWN, VK_DOWN, 0, 0
        check word [last_count], 1
        check word [deleted], 7
        check_gone
        end_checks

own_procedure:
        export 'OWNPROC'
        cmp MESSAGE, WM_DELETEITEM
        jne .kept
        les bx, [bp + 6]
        mov ax, [es:bx + 8]
        add [deleted], ax
.kept:  cmp MESSAGE, WM_DESTROY
        jne .lives
        api SendDlgItemMessage, WINDOW, 1, LB_GETCOUNT, 0, 0, 0
        mov [last_count], ax
.lives: cmp MESSAGE, WM_COMMAND
        jne .usual
        mov ax, LPARAM_HIGH
        cmp ax, [fatal]
        jne .usual
        mov ax, LPARAM_LOW
        cmp word [victim], CONTROL
        je .chosen
        mov ax, WINDOW
.chosen:
        api DestroyWindow, ax
.usual: api DefWindowProc, ARGUMENTS
        return 10

list_procedure:
        export 'LISTPROC'
        cmp MESSAGE, WM_DESTROY
        jne .usual
        api SendMessage, WINDOW, LB_GETCOUNT, 0, 0, 0
        mov [last_count], ax
.usual: api CallWindowProc, word [old_procedure + 2], word [old_procedure], ARGUMENTS
        return 10

        in_segment DATA
own_class: db 'Own', 0
edit_class: db 'edit', 0
list_class: db 'listbox', 0
combo_class: db 'combobox', 0
fatal: dw 0
victim: dw 0
deleted: dw 0
last_count: dw 0
old_procedure: dd 0
        end_module
