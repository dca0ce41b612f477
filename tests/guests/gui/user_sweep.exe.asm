; `sweep K` puts a control of kind K through its paces again and again. The first time it is
; destroyed during the first message that reaches the program, then during the second, and so on.
; The same follows for its parent, and for the window that gets the message. Last, the control is
; emptied instead, and then filled.
%include "gui/user.inc"

%define SetFocus (USER << 16 | 22)
%define IsDialogMessage (USER << 16 | 90)
WM_CLOSE equ 10h
WM_NEXTDLGCTL equ 28h
WM_LBUTTONUP equ 202h
WM_MDIDESTROY equ 221h
WM_MDINEXT equ 224h
WM_MDIMAXIMIZE equ 225h
WM_MDITILE equ 226h
WM_CUT equ 300h
WM_UNDO equ 304h
LB_DELETESTRING equ WM_USER + 3
LB_RESETCONTENT equ WM_USER + 5
CB_DELETESTRING equ WM_USER + 4
CB_RESETCONTENT equ WM_USER + 11
CB_SHOWDROPDOWN equ WM_USER + 15
EMPTYING equ 6
FILLING equ 8

; kind LETTER, CLASS, STYLE, PACES
%macro kind 4
        cmp al, %1
        jne %%other
        mov word [class], %2
        mov word [style], %3
        mov word [paces], %4
%%other:
%endmacro

%macro tell 4
        api SendMessage, word [control], %1, %2, %3, %4
%endmacro

        begin_windowed 'SWEEP'
        register_class own_class, own_procedure, 0
        register_class child_class, child_procedure, 0
        mov [child_data + 2], ds
        mov [child_data + 6], ds
        mov ax, [instance]
        mov [child_data + 8], ax
        les bx, [command]
        mov al, [es:bx]
        kind 'b', button_class, 3, use
        kind 'e', edit_class, 0, use
        kind 'E', edit_class, 4, use
        kind 'l', list_class, 23h, use_list
        kind 'L', list_class, 809h, use_list
        kind 'M', list_class, 259h, use_list
        kind 's', combo_class, 321h, use_combo
        kind 'c', combo_class, 102h, use_combo
        kind 'C', combo_class, 113h, use_combo
        kind 'm', client_class, 0, use_client
        kind 'd', button_class, 0, use_dialog
        kind 'D', button_class, 0, use_modal

next_victim:
        mov word [moment], 0
next_moment:
        inc word [moment]
        mov word [countdown], 0
        make_window own_class, VISIBLE_POPUP, 0, 0, 0, 0
        mov MAIN, ax
        api CreateWindow, ds, word [class], ds, own_class, VISIBLE_CHILD, word [style], \
          0, 0, 150, 100, MAIN, 1, INSTANCE, ds, client_data
        mov [control], ax
        mov ax, [moment]
        mov [countdown], ax
        call [paces]
        api DestroyWindow, MAIN
        api IsWindow, word [control]
        check ax, 0
        cmp word [countdown], 0
        je next_moment
        check_not word [moment], 1
        add word [victim], 2
        cmp word [victim], EMPTYING
        jb next_victim
        cmp word [class], button_class  ; These two hold nothing.
        je .done
        cmp word [class], client_class
        je .done
        cmp word [victim], FILLING
        jbe next_victim
.done:
        end_checks

use_list:
        tell LB_ADDSTRING, 0, ds, own_class
        tell LB_ADDSTRING, 0, ds, edit_class
        tell LB_ADDSTRING, 0, ds, list_class
        tell LB_DELETESTRING, 0, 0, 0
        jmp use
use_combo:
        tell CB_ADDSTRING, 0, ds, own_class
        tell CB_ADDSTRING, 0, ds, edit_class
        tell CB_ADDSTRING, 0, ds, list_class
        tell CB_DELETESTRING, 0, 0, 0
        tell CB_SHOWDROPDOWN, 1, 0, 0
use:    api UpdateWindow, word [control]
        tell WM_LBUTTONDOWN, 1, 5, 5
        tell WM_LBUTTONUP, 0, 5, 5
        tell WM_KEYDOWN, 28h, 0, 0
        tell WM_CHAR, 'e', 0, 1
        tell WM_LBUTTONDBLCLK, 1, 5, 5
        tell WM_LBUTTONUP, 0, 5, 5
        tell WM_CUT, 0, 0, 0
        tell WM_UNDO, 0, 0, 0
        api SetWindowText, word [control], ds, edit_class
        api SetFocus, MAIN
        ret

use_client:
        tell WM_MDICREATE, 0, ds, child_data
        tell WM_MDICREATE, 0, ds, child_data
        mov si, ax
        tell WM_MDITILE, 0, 0, 0
        tell WM_MDIMAXIMIZE, si, 0, 0
        tell WM_MDINEXT, 0, 0, 0
        tell WM_MDIDESTROY, si, 0, 0
        ret

use_dialog:
        api CreateDialog, INSTANCE, 0, 1, MAIN, cs, dialog_procedure
        mov [control], ax
        tell WM_NEXTDLGCTL, 0, 0, 0
        api SetFocus, MAIN
        api SetFocus, word [control]
        api PostMessage, word [control], WM_KEYDOWN, 13, 0, 0
        api PeekMessage, ds, queued, 0, WM_KEYDOWN, WM_KEYDOWN, 1
        api IsDialogMessage, word [control], ds, queued
        ret
use_modal:
        api DialogBox, INSTANCE, 0, 1, MAIN, cs, dialog_procedure
        ret

; Within any of the procedures.
count_message:
        cmp word [countdown], 0
        je .done
        dec word [countdown]
        jnz .done
        mov ax, MAIN
        mov [parent], ax
        mov ax, WINDOW
        mov [receiver], ax
        mov bx, [victim]
        cmp bx, EMPTYING
        je .empty
        ja fill
        api DestroyWindow, word [control + bx]
.done:  ret
.empty: api SetWindowText, word [control], ds, nothing
        cmp word [class], list_class
        jne .combo
        tell LB_RESETCONTENT, 0, 0, 0
.combo: cmp word [class], combo_class
        jne .done
        tell CB_RESETCONTENT, 0, 0, 0
        ret

; With enough to make it move what it has.
fill:   push si
        mov si, 20
.more:  cmp word [class], list_class
        jne .combo
        tell LB_ADDSTRING, 0, ds, own_class
.combo: cmp word [class], combo_class
        jne .edit
        tell CB_ADDSTRING, 0, ds, own_class
.edit:  cmp word [class], edit_class
        jne .added
        tell EM_REPLACESEL, 0, ds, client_class
.added: dec si
        jnz .more
        pop si
        ret

own_procedure:
        export 'OWNPROC'
        call count_message
        xor ax, ax
        cmp word [class], client_class
        jne .plain
        mov ax, [control]
.plain: api DefFrameProc, WINDOW, ax, MESSAGE, WPARAM, LPARAM_HIGH, LPARAM_LOW
        return 10

child_procedure:
        export 'CHILDPROC'
        call count_message
        api DefMDIChildProc, ARGUMENTS
        return 10

dialog_procedure:
        export 'DIALOGPROC'
        mov ax, WINDOW
        mov [control], ax
        call count_message
        cmp MESSAGE, WM_COMMAND
        jne .other
        cmp WPARAM, 2
        jne .other
        api EndDialog, WINDOW, 0
.other: xor ax, ax
        cmp MESSAGE, WM_INITDIALOG
        jne .done
        api PostMessage, WINDOW, WM_CLOSE, 0, 0, 0
.done:  return 10

        in_segment DATA
own_class: db 'Own', 0
child_class: db 'Child', 0
button_class: db 'button', 0
edit_class: db 'edit', 0
list_class: db 'listbox', 0
combo_class: db 'combobox', 0
client_class: db 'mdiclient', 0
nothing: db 0
client_data: dw 0, 100
child_data: dw child_class, 0, own_class, 0, 0, 8000h, 8000h, 8000h, 8000h, 0, 0, 0, 0
class: dw 0
style: dw 0
paces: dw 0
moment: dw 0
countdown: dw 0
victim: dw 0                    ; An offset among the next three.
control: dw 0
parent: dw 0
receiver: dw 0
        dialog_resource
        end_module
