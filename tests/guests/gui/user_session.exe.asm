; ExitWindows asks the windows of every other task first, and one refusal keeps the session. Each
; window notes what it hears as a letter: q for the query, e for the end, and c for an end that is
; called off. The one that refuses the first time uses capitals.
%include "gui/user.inc"

WM_QUERYENDSESSION equ 11h
WM_ENDSESSION equ 16h

        begin_windowed 'SESSION'
        cmp word [previous], 0
        jne second
        register_class main_class, main_procedure, 0
        make_window main_class, 0, 0, 0, 0, 0
        api WinExec, ds, own_file, 1
        api ExitWindows, 0, 0, 0
        check ax, 0
        end_checks

second: make_window main_class, 0, 0, 0, 0, 0
        mov MAIN, ax
        make_window main_class, 0, 0, 0, 0, 0
        message_loop

main_procedure:
        export 'MAINPROC'
        mov al, 'q'
        cmp MESSAGE, WM_QUERYENDSESSION
        je .note
        cmp MESSAGE, WM_ENDSESSION
        jne .rest
        mov al, 'e'
        cmp WPARAM, 0
        jne .note
        mov al, 'c'
.note:  mov bx, MAIN
        cmp bx, WINDOW
        jne .write
        sub al, 'a' - 'A'
.write: mov [letter], al
        pusha
        mov dx, letter
        mov cx, 1
        call append_result
        popa
        cmp al, 'Q'
        mov ax, 1
        jne .done
        xchg al, [agrees]
.done:  xor dx, dx
        return 10
.rest:  api DefWindowProc, ARGUMENTS
        return 10

        in_segment DATA
main_class: db 'Session', 0
own_file: db 'C:\GUEST.EXE', 0
agrees: db 0
letter: db 0
        end_module
