; Asks Windows to exit. ExitWindows asks every task but its caller, so it needs a task of its own.
%include "dosx/guests/application.inc"

        begin_application 'DOSXEXIT'
        test si, si             ; An earlier instance is still asking.
        jnz quit
        push 0
        push 0
        push 0
        api USER, 7             ; ExitWindows
quit:   mov ax, 4C00h
        int 21h

        begin_data
        end_application
