; The hooks by which class libraries take over new windows, and finding windows.
%include "gui/user.inc"

%define EnumWindows (USER << 16 | 54)
WH_CALLWNDPROC equ 4
WH_CBT equ 5
HCBT_CREATEWND equ 3

        begin_windowed 'HOOKS'
        register_class main_class, main_procedure, 0
        api SetWindowsHook, WH_CBT, cs, on_event
        make_window main_class, 0, 0, 0, 0, 1234h
        mov MAIN, ax
        check [hooked_window], ax
        check [hooked_parameter], 1234h
        check [creations], 1
        ; The hook can forbid a window.
        make_window main_class, 0, 0, 0, 0, 666
        check ax, 0
        api UnhookWindowsHook, WH_CBT, cs, on_event

        api SetWindowsHook, WH_CALLWNDPROC, cs, on_sent
        api SendMessage, MAIN, WM_USER, 5, 0, 0
        check [sent_total], 5
        api PostMessage, MAIN, WM_USER, 50, 0, 0
        api GetMessage, ds, queued, MAIN, WM_USER, WM_USER
        api DispatchMessage, ds, queued
        check [sent_total], 5
        ; This one comes from Win32.
        api SetWindowText, MAIN, ds, main_class
        check [first_letter], 'H'
        api UnhookWindowsHook, WH_CALLWNDPROC, cs, on_sent

        api EnumWindows, cs, find_main, 0, 0
        check [times_found], 1
        end_checks

on_event:
        export 'ONEVENT'
        xor ax, ax
        cmp word [bp + 12], HCBT_CREATEWND
        jne .done
        les bx, [bp + 6]
        les bx, [es:bx]
        cmp word [es:bx], 666
        sete al
        cmp word [es:bx], 1234h
        jne .done
        push word [es:bx]
        pop word [hooked_parameter]
        push WPARAM
        pop word [hooked_window]
        api SetWindowLong, WPARAM, -4, cs, subclass_procedure
        xor ax, ax
.done:  cwd
        return 8

on_sent:
        export 'ONSENT'
        les bx, [bp + 6]
        cmp word [es:bx + 6], WM_USER
        jne .text
        mov ax, [es:bx + 4]
        add [sent_total], ax
.text:  cmp word [es:bx + 6], WM_SETTEXT
        jne .done
        les bx, [es:bx]
        mov al, [es:bx]
        mov [first_letter], al
.done:  xor ax, ax
        cwd
        return 8

subclass_procedure:
        export 'SUBCLASSPROC'
        cmp MESSAGE, WM_CREATE
        jne .rest
        inc word [creations]
.rest:  api DefWindowProc, ARGUMENTS
        return 10

main_procedure:
        export 'MAINPROC'
        api DefWindowProc, ARGUMENTS
        return 10

find_main:
        export 'FINDMAIN'
        mov ax, [bp + 10]
        cmp ax, MAIN
        jne .next
        inc word [times_found]
.next:  mov ax, 1
        return 6

        in_segment DATA
main_class: db 'Hooks', 0
hooked_window: dw 0
hooked_parameter: dw 0
creations: dw 0
sent_total: dw 0
first_letter: dw 0
times_found: dw 0
        end_module
