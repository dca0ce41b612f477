; Does one thing, chosen by the letter on its command line:
;   g waits in GetMessage, p polls PeekMessage, d waits in a dialog,
;   e exits with 9 from within a dialog, c crashes there,
;   i exits with the first character that is typed after a click,
;   f calls the function that the fuzzer adds to USER.
%include "gui/user.inc"

        begin_windowed 'ACTS'
        les bx, [command]
        mov al, [es:bx]
        mov [act], al
        register_class main_class, main_procedure, 0
        make_window main_class, VISIBLE_POPUP, 0, 0, 0, 0
        mov MAIN, ax
        cmp byte [act], 'f'
        jne .plain
        api (USER << 16 | 999)
.plain: cmp byte [act], 'p'
        je .poll
        cmp byte [act], 'g'
        jae .wait
        api DialogBox, INSTANCE, 0, 1, MAIN, cs, dialog_procedure
.wait:  message_loop
        mov al, [queued + 4]
        mov ah, 4Ch
        int 21h
.poll:  api PeekMessage, ds, queued, 0, 0, 0, 1
        test ax, ax
        jz .poll
        api DispatchMessage, ds, queued
        jmp .poll

main_procedure:
        export 'MAINPROC'
        cmp MESSAGE, WM_LBUTTONDOWN
        jne .key
        mov byte [is_clicked], 1
.key:   cmp MESSAGE, WM_CHAR
        jne .rest
        cmp byte [is_clicked], 0
        je .rest
        api PostQuitMessage, WPARAM
.rest:  api DefWindowProc, ARGUMENTS
        return 10

dialog_procedure:
        export 'DIALOGPROC'
        cmp MESSAGE, WM_INITDIALOG
        jne .later
        api PostMessage, WINDOW, WM_USER + 9, 0, 0, 0
.later: cmp MESSAGE, WM_USER + 9
        jne .done
        cmp byte [act], 'd'
        je .done
        ja .exit
        ud2
.exit:  mov ax, 4C09h
        int 21h
.done:  xor ax, ax
        return 10

        in_segment DATA
main_class: db 'Acts', 0
act: db 0
is_clicked: db 0
        dialog_resource
        end_module
