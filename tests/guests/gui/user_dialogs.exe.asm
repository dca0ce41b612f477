; Dialogs with menus, and the common dialogs with hooks and a template.
%include "gui/user.inc"

%define SetDlgItemText (USER << 16 | 92)
%define RegisterWindowMessage (USER << 16 | 118)
%define GetSaveFileName (COMMDLG << 16 | 2)
%define ChooseColor (COMMDLG << 16 | 5)
%define ChooseFont (COMMDLG << 16 | 15)
%define CommDlgExtendedError (COMMDLG << 16 | 26)
FILE_NAME_CONTROL equ 480h
WM_CHOOSEFONT_GETLOGFONT equ WM_USER + 1

; fill_in FIELD: a far pointer into the data segment, whose offset is there already.
%macro fill_in 1
        mov [%1 + 2], ds
%endmacro

        begin_windowed 'DIALOGS', COMMDLG
        ; Calculator's window is such a dialog, which has no procedure but its class's.
        register_class own_class, class_procedure, 1
        api CreateDialog, INSTANCE, 0, 2, 0, 0, 0
        api GetMenu, ax
        check_not ax, 0
        check [menu_at_creation], ax
        api CreateDialog, INSTANCE, 0, 3, 0, 0, 0
        api GetMenu, ax
        api GetMenuItemCount, ax
        check ax, 1

        text confirmation_name, 'commdlg_FileNameOK'
        api RegisterWindowMessage, ds, confirmation_name
        mov [confirmation], ax
        fill_in save.file
        mov [save.hook + 2], cs
        api GetSaveFileName, ds, save
        check ax, 1
        check_text file, 'C:\NEW.TXT', 0
        check [confirmed_name_at], 3

        mov ax, INSTANCE
        mov [color.instance], ax
        fill_in color.custom
        mov [color.hook + 2], cs
        api ChooseColor, ds, color
        check_text buffer, 'words', 0
        mov word [color.template], 99
        api ChooseColor, ds, color
        check ax, 0
        api CommDlgExtendedError
        check ax, 6

        fill_in font.font
        mov [font.hook + 2], cs
        api ChooseFont, ds, font
        check ax, 0
        check_not byte [asked_font + 18], '?'
        end_checks

class_procedure:
        export 'CLASSPROC'
        cmp MESSAGE, WM_CREATE
        jne .rest
        api GetMenu, WINDOW
        mov [menu_at_creation], ax
.rest:  api DefWindowProc, ARGUMENTS
        return 10

save_hook:
        export 'SAVEHOOK'
        cmp MESSAGE, WM_INITDIALOG
        jne .later
        check LPARAM_LOW, save
        api PostMessage, WINDOW, 8001h, 0, 0, 0
.later: cmp MESSAGE, 8001h
        jne .confirm
        api SetDlgItemText, WINDOW, FILE_NAME_CONTROL, ds, new_name
        api PostMessage, WINDOW, WM_COMMAND, 1, 0, 0
.confirm: mov ax, [confirmation]
        cmp MESSAGE, ax
        jne .done
        les bx, [bp + 6]
        mov ax, [es:bx + save.name_at - save]
        mov [confirmed_name_at], ax
.done:  xor ax, ax
        return 10

color_hook:
        export 'COLORHOOK'
        cmp MESSAGE, WM_INITDIALOG
        jne .done
        api GetDlgItemText, WINDOW, 10, ds, buffer, 20
        api PostMessage, WINDOW, WM_COMMAND, 2, 0, 0
.done:  xor ax, ax
        return 10

font_hook:
        export 'FONTHOOK'
        cmp MESSAGE, WM_INITDIALOG
        jne .done
        api SendMessage, WINDOW, WM_CHOOSEFONT_GETLOGFONT, 0, ds, asked_font
        ; This is where Win32 would read a font from an address that means nothing to it.
        api SendMessage, WINDOW, WM_USER + 101, 0, 1234h, 0
        api PostMessage, WINDOW, WM_COMMAND, 2, 0, 0
.done:  xor ax, ax
        return 10

        in_segment DATA
own_class: db 'Own', 0
new_name: db 'new.txt', 0
menu_at_creation: dw 0
confirmation: dw 0
confirmed_name_at: dw 0
file: times 80 db 0
save:   dd 72, 0, 0, 0, 0, 0
.file:  dd file, 80, 0, 0, 0, 0, 20h
.name_at: dd 0, 0, 0
.hook:  dd save_hook, 0
color:  dw 32, 0, 0
.instance: dw 0, 0, 0
.custom: dd custom_colors, 30h, 0
.hook:  dd color_hook
.template: dd 1
custom_colors: times 16 dd 0
font:   dd 46, 0
.font:  dw chosen_font, 0, 0
        dd 9, 0, 0
.hook:  dd font_hook, 0, 0, 0, 0
chosen_font: times 50 db 0
asked_font: times 50 db '?'

        resource 8004h, 8001h, 0, 0, 0, 0, 80h, 0, 101, 0, '&New', 0
        dialog_resource
        resource 8005h, 8002h, 0, 0, 0C0h, 80h, 0, 0, 0, 0, 0, 100, 0, 60, 0, 0, 'Own', 0, 0
        resource 8005h, 8003h, 0, 0, 0C0h, 80h, 0, 0, 0, 0, 0, 100, 0, 60, 0, 0FFh, 1, 0, 0, 0
        end_module
