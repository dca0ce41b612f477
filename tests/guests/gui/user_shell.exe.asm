; Starts itself as a document's program and as the help viewer. The test copies it to WINHELP.EXE.
%include "gui/user.inc"

%define WinHelp (USER << 16 | 171)
%define ShellExecute (SHELL << 16 | 20)
%define FindExecutable (SHELL << 16 | 21)
%define ExtractIcon (SHELL << 16 | 34)
%define TaskFirst (TOOLHELP << 16 | 63)
%define TaskNext (TOOLHELP << 16 | 64)
%define OleRegisterServer (OLESVR << 16 | 2)
%define OleRevokeServer (OLESVR << 16 | 3)
HELP_KEY equ 101h

        begin_windowed 'SHELLS', SHELL, TOOLHELP, OLESVR
        les bx, [command]
        cmp byte [es:bx], 0
        jne other
        text profile, 'WIN.INI'
        text extensions, 'Extensions'
        text kind, 'ini'
        text association, 'guest.exe ^.ini'
        text absent, 'NONE.INI'
        api WritePrivateProfileString, ds, extensions, ds, absent, ds, absent, ds, profile
        api ShellExecute, 0, 0, 0, ds, profile, 0, 0, 0, 0, 1
        check ax, 31
        api ShellExecute, 0, 0, 0, ds, absent, 0, 0, 0, 0, 1
        check ax, 2
        api WritePrivateProfileString, ds, extensions, ds, kind, ds, association, ds, profile
        api FindExecutable, ds, profile, 0, 0, ds, buffer
        check_text buffer, 'C:\GUEST.EXE', 0
        api ShellExecute, 0, 0, 0, ds, profile, 0, 0, 0, 0, 1
        mov di, ax
        api FindWindow, ds, viewer_class, 0, 0
        mov si, ax
        api GetWindowText, si, ds, buffer, 80
        check_text buffer, 'C:\WIN.ini', 0

        api TaskFirst, ds, task_entry
        mov ax, INSTANCE
        check [task_entry + 8], ax
        api TaskNext, ds, task_entry
        check [task_entry + 8], di
        api TaskNext, ds, task_entry
        check ax, 0
        api PostMessage, si, WM_USER, 0, 0, 0
.wait:  api PeekMessage, ds, queued, 0, 0, 0, 1
        api IsWindow, si
        test ax, ax
        jnz .wait

        text topic, 'topic'
        api WinHelp, 0, ds, profile, HELP_KEY, ds, topic
        check ax, 1
        api FindWindow, ds, viewer_class, 0, 0
        api GetWindowText, ax, ds, buffer, 80
        check_text buffer, 'topic', 0

        text own_file, 'GUEST.EXE'
        api ExtractIcon, INSTANCE, ds, own_file, -1
        check ax, 1
        api ExtractIcon, INSTANCE, ds, own_file, 0
        cmp ax, 1
        check_that a
        api ExtractIcon, INSTANCE, ds, profile, 0
        check ax, 1

        ; A built-in library that nothing has imported.
        text library, 'ver.dll'
        text function, 'VerQueryValue'
        api LoadLibrary, ds, library
        api GetProcAddress, ax, ds, function
        check_not dx, 0

        mov [server + 2], ds
        mov [methods + 22], cs
        api OleRegisterServer, ds, topic, ds, server, ds, buffer, INSTANCE, 0
        api OleRevokeServer, word [buffer + 2], word [buffer]
        check [released], server
        api OleRevokeServer, word [buffer + 2], word [buffer]
        check ax, 18
        end_checks

; Its title is its command line, and then the data of each request for help.
other:  register_class viewer_class, viewer_procedure, 0
        make_window viewer_class, 0, 0, 0, 0, 0
        api SetWindowText, ax, word [command + 2], word [command]
        message_loop
        mov ax, 4C00h
        int 21h

viewer_procedure:
        export 'VIEWERPROC'
        cmp MESSAGE, WM_USER
        jne .help
        api PostQuitMessage, 0
.help:  cmp MESSAGE, 0C000h
        jb .rest
        api GlobalLock, LPARAM_LOW
        mov es, dx
        api SetWindowText, WINDOW, es, word [es:14]
.rest:  api DefWindowProc, ARGUMENTS
        return 10

release:
        export 'RELEASE'
        mov ax, [bp + 6]
        mov [released], ax
        return 4

        in_segment DATA
viewer_class: db 'MS_WINHELP', 0
task_entry: dd 40
        times 36 db 0
server: dd methods
methods: dd 0, 0, 0, 0, 0, release
released: dw 0

        resource 800Eh, 8001h, 0, 0, 1, 0, 1, 0, 1, 1, 2, 0, 1, 0, 1, 0, 56, 0, 0, 0, 1, 0
        resource 8003h, 8001h, 40, 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 1, 0, 1, 0, 48 dup 0
        end_module
