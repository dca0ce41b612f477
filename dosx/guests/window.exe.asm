; Shows a window with an edit control, and waits for a posted message, a painting and a timer.
%include "dosx/guests/application.inc"
%include "dosx/guests/steps.inc"

WM_PAINT equ 0Fh
WM_TIMER equ 113h
WM_USER equ 400h

; create_window CLASS, TITLE, STYLE, PARENT
%macro create_window 4
        push ds
        push %1
        push ds
        push %2
        push dword %3
        push dword 00140014h    ; Its place
        push dword 00F00078h    ; and size.
        push %4
        push 0
        push word [class + 10]
        push dword 0
        api USER, 41
        test ax, ax
        require nz
%endmacro

        begin_application 'DOSXTEST'
        next_step
        mov [class + 4], cs
        mov [class + 10], di
        mov [class + 24], ds
        push ds
        push class
        api USER, 57            ; RegisterClass
        test ax, ax
        require nz

        next_step
        create_window name, name, 10CF0000h, 0
        mov si, ax

        next_step
        create_window edit, name, 50000000h, si
        push ax
        push ds
        push message
        push 18
        api USER, 36            ; GetWindowText
        cmp dword [message], 'dosx'
        require e

        next_step
        push si
        push WM_USER
        push 0
        push dword 12345678h
        api USER, 110           ; PostMessage
        test ax, ax
        require nz
        push si
        push 1
        push 100
        push dword 0
        api USER, 10            ; SetTimer
.next:  push ds
        push message
        push 0
        push dword 0
        api USER, 108           ; GetMessage
        push ds
        push message
        api USER, 114           ; DispatchMessage
        cmp word [message + 2], WM_TIMER
        jne .next
        cmp dword [posted], 12345678h
        require e

        next_step
        cmp byte [painted], 0
        require ne
        push si
        api USER, 53            ; DestroyWindow
        pass

procedure:
        mov bx, sp
        cmp word [ss:bx + 10], WM_PAINT
        jne .other
        mov byte [ss:painted], 1
.other: cmp word [ss:bx + 10], WM_USER
        jne .pass
        push dword [ss:bx + 4]
        pop dword [ss:posted]
.pass:  push word [ss:bx + 12]
        push dword [ss:bx + 8]
        push dword [ss:bx + 4]
        api USER, 107           ; DefWindowProc
        retf 10

        begin_data
class:  dw 0, procedure, 0, 0, 0, 0, 0, 0, 6, 0, 0, name, 0
name:   db 'dosx self-test', 0
edit:   db 'EDIT', 0
posted: dd 0
painted:
        db 0
message:
        times 18 db 0
        end_application
