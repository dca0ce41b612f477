; Runs the prompt in a session, and takes over when it asks the BIOS for a key, as a switcher does.
%include "check.inc"
%include "dos/exec.inc"
%include "dos/switcher.inc"
        org 100h
        shrink
        find_notify
        tell ACTIVATE, 1
        mov dx, keyboard_hook
        dos 2516h
        exec 4B00h, shell, no_tail
        dos 4Dh
        expect_eq al, 42
        checks_pass

keyboard_hook:
        dos 4C2Ah

shell: db 'C:\COMMAND.COM', 0
no_tail: db 0, 13
notify: dd 0
        exec_data
