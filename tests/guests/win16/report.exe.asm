; Appends what it sees of Windows to C:\REPORT.BIN, and ends Windows. The first letter of its
; command line changes that:
;   q  only quit this program
;   l  report, start and close itself 500 times, report again, and end Windows
; If it can delete C:\RESTART, it restarts Windows instead of ending it.
%include "dosx/guests/application.inc"

        begin_application 'REPORT'
        mov al, [es:bx]
        cmp al, 'q'
        je quit
        cmp al, 'l'
        jne .last
        call start_and_close    ; The first start loads what then stays loaded.
        call report
        mov si, 500
.again: call start_and_close
        dec si
        jnz .again
.last:  call report
        mov ah, 41h
        mov dx, restart_request
        int 21h
        mov dx, 0
        jc .exit
        mov dl, 42h
.exit:  push 0
        push dx
        push 0
        api USER, 7             ; ExitWindows
quit:   mov ax, 4C00h
        int 21h

start_and_close:
        push ds
        push command
        push 1
        api KERNEL, 166         ; WinExec
        cmp ax, 32
        adc word [failed_starts], 0
.wait:  api KERNEL, 29          ; Yield
        api KERNEL, 152         ; GetNumTasks
        cmp ax, 2               ; The shell and this one.
        ja .wait
        ret

report: api KERNEL, 132         ; GetWinFlags
        mov [win_flags], ax
        mov ax, 0400h
        int 31h
        mov [dpmi_version], ax
        push dword -1
        api KERNEL, 25          ; GlobalCompact
        push 0
        api KERNEL, 169         ; GetFreeSpace
        mov [free_space], ax
        mov [free_space + 2], dx
        mov word [segments_in_use], 0
        mov bx, 7
.count: lar ax, bx
        jnz .next
        inc word [segments_in_use]
.next:  add bx, 8
        jnc .count

        mov ax, 6C00h
        mov bx, 1
        xor cx, cx
        mov dx, 11h
        mov si, file
        int 21h
        mov di, ax
        mov bx, ax
        mov ax, 4202h
        xor cx, cx
        xor dx, dx
        int 21h
        push di
        push ds
        push record
        push record_end - record
        api KERNEL, 86          ; _lwrite
        push di
        api KERNEL, 81          ; _lclose
        ret

        begin_data
record:
win_flags: dw 0
dpmi_version: dw 0
free_space: dd 0
segments_in_use: dw 0
failed_starts: dw 0
record_end:
restart_request: db 'C:\RESTART', 0
file: db 'C:\REPORT.BIN', 0
command: db 'C:\REPORT.EXE q', 0
        end_application
