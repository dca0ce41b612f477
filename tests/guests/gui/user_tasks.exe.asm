; Starts a second instance of itself. Each procedure must run as the task that made its window.
%include "gui/user.inc"

WM_DDE_ACK equ 3E4h

        begin_windowed 'TASKS'
        cmp word [previous], 0
        jne second
        register_class main_class, main_procedure, 0
        make_window main_class, 0, 0, 0, 0, 0
        mov MAIN, ax
        api WinExec, ds, own_file, 1
        mov di, ax
        ; The other announces itself with a posted DDE message.
        api GetMessage, ds, queued, MAIN, WM_DDE_ACK, WM_DDE_ACK
        mov si, [queued + 4]
        check [queued + 8], 0ABCDh
        api GetWindowWord, si, -6
        check ax, di
        api GetWindowTask, si
        mov di, ax
        api SendMessage, si, WM_USER, 0, 0, 0
        check ax, di
        mov ax, ss
        check_not dx, ax

        ; When it ends, its window goes too.
        api PostMessage, si, WM_USER + 1, 0, 0, 0
.wait:  api PeekMessage, ds, queued, 0, 0, 0, 1
        api IsWindow, si
        test ax, ax
        jnz .wait
        end_checks

second: api FindWindow, ds, main_class, 0, 0
        mov si, ax
        make_window main_class, 0, 0, 0, 0, 0
        api PostMessage, si, WM_DDE_ACK, ax, 0ABCDh, 0
        message_loop
        mov ax, 4C00h
        int 21h

main_procedure:
        export 'MAINPROC'
        cmp MESSAGE, WM_USER
        jb .rest
        ja .quit
        api GetCurrentTask
        mov dx, ss
        return 10
.quit:  api PostQuitMessage, 0
.rest:  api DefWindowProc, ARGUMENTS
        return 10

        in_segment DATA
main_class: db 'Tasks', 0
own_file: db 'GUEST.EXE', 0
        end_module
