; Does what the Windows kernel does: writes the LDT through its alias, loads a segment from a file
; when a call finds it not present, hooks the timer and DOS, and gives a task a PSP of its own.
%include "dpmi/client.inc"
        begin_client
        mov ax, 4300h
        int 2Fh
        expect_eq al, 0
        mov ax, 1180h           ; Setup looks for a network.
        int 2Fh
        expect_error 1
        mov ax, 4Fh
        int 41h
        expect_eq ax, 4Fh
        mov si, ms_dos
        mov ax, 168Ah
        int 2Fh
        expect_eq al, 0
        join [extension], es, di
        xor ax, ax
        call far [extension]
        expect_eq ax, 100h
        mov ax, 2
        call far [extension]
        expect c
        mov ax, 100h
        call far [extension]
        expect nc
        mov fs, ax
        push ds
        pop es

        ; Takes the last slot under the limit without asking: a code segment that is not present.
        lsl si, ax
        mov [code_far + 2], si
        and si, ~7
        pair bx, cx, 100h
        push si
        succeeds 0501h
        pop si
        mov word [fs:si], 0FFh
        mov [fs:si + 2], cx
        mov [fs:si + 4], bl
        mov byte [fs:si + 5], 7Bh
        mov [fs:si + 7], bh
        ; Allocation passes over a slot that is only marked as spare.
        mov cx, 1
        succeeds 0000h
        mov bx, ax
        succeeds 0001h
        mov byte [fs:bx - 7 + 6], 0Fh
        succeeds 0000h
        cmp ax, bx
        expect a
        ; It passes over the segment too, and the limit follows.
        mov cx, si
        shr cx, 3
        succeeds 0000h
        cmp ax, si
        expect a
        mov bx, fs
        lsl bx, bx
        cmp bx, ax
        expect a

        dos 3521h
        join [old_dos], es, bx
        dos 3508h
        join [old_timer], es, bx
        push cs
        pop ds
        mov dx, count_dos
        dos 2521h
        mov dx, timer
        dos 2508h
        push ss
        pop ds
        push ds
        pop es
        hook 0203h, 0Bh, not_present

        mov dx, file
        xor cx, cx
        dos 3Ch
        mov [file_handle], ax
        mov bx, ax
        mov dx, segment_image
        mov cx, segment_image.size
        dos 40h

        mov bp, sp
        call far [code_far]
        expect_eq ax, 'ok'
        expect_eq sp, bp
        expect_eq byte [loads], 2
        expect_eq byte [dos_calls], 7
        mov bx, [code_far + 2]
        succeeds 0006h

        ; A task: its files close with it, and the kernel goes on.
        mov bx, 10h
        succeeds 0100h
        mov si, dx
        dos 55h
        dos 51h
        expect_eq bx, dx
        mov es, bx
        mov ax, [psp_selector]
        mov [es:16h], ax
        mov dx, file
        dos 3D00h
        expect nc
        dos 00h
        dos 62h
        expect_eq bx, [psp_selector]
        expect_eq byte [es:18h + 6], 0FFh

        sti
.idle:  mov ax, 1689h
        int 2Fh
        cmp byte [ticks], 3
        jb .idle
        end_client

; The segment discards itself during a call, so that the return into it faults as well.
segment_image:
        push word [ss:kernel_code]
        push discard
        mov bx, sp
        call far [ss:bx]
        add sp, 4
        mov ax, 'ok'
        retf
.size equ $ - segment_image

discard:
        mov bx, [code_far + 2]
        and byte [fs:bx - 7 + 5], 7Fh
        retf

; Has the host return into the loader, on the stack of the fault, with an IRET frame there.
not_present:
        push bp
        mov bp, sp
        pusha
        sub word [bp + frame.sp], 8
        mov di, [bp + frame.sp]
        mov es, [bp + frame.ss]
        mov ax, [bp + frame.error]
        stosw
        mov ax, load_segment
        xchg ax, [bp + frame.ip]
        stosw
        mov ax, cs
        xchg ax, [bp + frame.cs]
        stosw
        mov ax, [bp + frame.flags]
        stosw
        popa
        pop bp
        retf

load_segment:
        pop si
        and si, ~7
        inc byte [loads]
        mov [kernel_code], cs
        or byte [fs:si + 5], 80h
        pusha
        mov bx, [file_handle]
        xor cx, cx
        xor dx, dx
        dos 4200h
        mov ds, [code_far + 2]  ; Reads through the code selector itself.
        mov cx, 100h
        dos 3Fh
        push ss
        pop ds
        popa
        iret

count_dos:
        push ds
        mov ds, [cs:data_selector]
        inc byte [dos_calls]
        pop ds
        jmp far [cs:old_dos]

timer:  push ds
        mov ds, [cs:data_selector]
        inc byte [ticks]
        pushf
        call far [old_timer]
        pop ds
        iret

ms_dos: db 'MS-DOS', 0
file: db 'SEGMENT.BIN', 0
extension: dd 0
code_far: dd 0
old_dos: dd 0
old_timer: dd 0
kernel_code: dw 0
file_handle: dw 0
loads: db 0
dos_calls: db 0
ticks: db 0
