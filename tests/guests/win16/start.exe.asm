; Writes START.BIN: the mode bits of GetWinFlags, nCmdShow, what AnsiUpper makes of B8h, and the
; command line. If that begins with "!", the rest then goes to WinExec.
%include "dosx/guests/application.inc"

        begin_application 'START'
        mov [report + 1], dl
        push es
        push bx
        api KERNEL, 132         ; GetWinFlags
        and al, 31h
        mov [report], al
        push dword 0B8h
        api USER, 431           ; AnsiUpper
        mov [report + 2], al
        pop bx
        pop es
        xor si, si
.copy:  mov al, [es:bx + si]
        cmp al, 13
        jbe .save
        mov [line + si], al
        inc si
        jmp .copy
.save:  mov ah, 3Ch
        xor cx, cx
        mov dx, name
        int 21h
        mov bx, ax
        mov ah, 40h
        lea cx, [si + line - report]
        mov dx, report
        int 21h
        mov ah, 3Eh
        int 21h
        cmp byte [line], '!'
        jne .quit
        push ds
        push line + 1
        push 1
        api KERNEL, 166         ; WinExec
.quit:  mov ax, 4C00h
        int 21h

        begin_data
name:   db 'START.BIN', 0
report: db 0, 0, 0
line:   times 128 db 0
        end_application
