; EXEC in its three forms. It starts itself as its own child and grandchild.
%include "check.inc"
%include "dos/exec.inc"
        org 100h

        cmp byte [80h], 0
        jne descendant
        exec 4B00h, self, two_deep
        expect_error 8
        shrink
        exec 4B00h, missing, two_deep
        expect_error 2
        largest_block
        mov [free_before], bx

        mov si, 1234h
        mov bp, 5678h
        exec 4B00h, self, two_deep
        expect nc
        expect_eq si, 1234h
        expect_eq bp, 5678h
        expect_eq sp, 2000h
        dos 4Dh
        expect_eq ax, 42
        dos 4Dh
        expect_eq ax, 0
        ; The children left a file open, a block allocated and INT 23h hooked.
        largest_block
        expect_eq bx, [free_before]
        mov dx, self
        dos 3D12h
        expect nc
        mov bx, ax
        dos 3Eh
        dos 3523h
        expect_eq bx, [0Eh]
        push cs
        pop es

        ; An overlay is relocated by the factor that it is given.
        mov bx, 100h
        dos 48h
        mov [overlay_block], ax
        mov dx, high_exe
        mov bx, overlay_block
        dos 4B03h
        expect nc
        mov es, [overlay_block]
        expect_eq word [es:0], 4321h
        push cs
        pop es

        ; A debugger loads a program, chooses where its end leads, and enters it.
        exec 4B01h, self, leaf
        expect nc
        dos 62h
        expect_eq bx, [exec_block.entry + 2]
        mov ds, bx
        mov es, bx
        mov word [0Ah], debugged
        lss sp, [cs:exec_block.stack]
        pop ax
        jmp far [cs:exec_block.entry]
debugged:
        expect_eq sp, 2000h
        dos 4Dh
        expect_eq ax, 40
        checks_pass

; The tail is a digit: how many more levels to start. Each adds one to the exit code.
descendant:
        shrink
        mov bx, 10h
        dos 48h
        mov dx, descendant
        dos 2523h
        mov dx, self
        dos 3D00h
        mov al, [81h]
        cmp al, '0'
        jne .deeper
        dos 4C28h
.deeper:
        dec al
        mov [two_deep + 1], al
        exec 4B00h, self, two_deep
        dos 4Dh
        inc al
        dos 4Ch

self     db "EXEC.COM", 0
missing  db "NONE.COM", 0
high_exe db "HIGH.EXE", 0
two_deep db 1, "2", 13
leaf     db 1, "0", 13
free_before   dw 0
overlay_block dw 0, 4321h
        exec_data
