; Abuses DOS in the way that the letter on its command line says, and exits with AL.
%include "check.inc"
%include "dos/exec.inc"
%include "unruly/act.inc"
        org 100h
        shrink
        choose
        act 'f', loop_files
        act 'm', loop_memory
        act 'p', fill_pipe
        act 'r', start_again
        act 't', call_for_ever
        act 'w', write_and_hang
        act 'x', name_escapes
        checks_pass
exit:   dos 4Ch

loop_files:                     ; The first block of the file table is empty, and its own next.
        dos 52h
        les bx, [es:bx + 4]
        mov [es:bx], bx
        mov [es:bx + 2], es
        mov word [es:bx + 4], 0
        mov dx, own_name
        dos 3D00h
        jmp exit

loop_memory:                    ; This block's size wraps around to its own header.
        mov ax, cs
        dec ax
        mov es, ax
        mov word [es:3], 0FFFFh
        largest_block
        jmp exit

fill_pipe:                      ; Exits with 1 if standard output cannot grow to 200 MiB.
        mov bx, 1
        mov cx, 200 << 4
        xor dx, dx
        dos 4200h
        mov cx, 1
        dos 40h
        xor al, 1
        jmp exit

start_again:                    ; Exits with the error that stopped the innermost copy.
        push ds
        pop es
        exec 4B00h, own_name, again
        jc exit
        dos 4Dh
        jmp exit

call_for_ever:
        dos 19h
        jmp call_for_ever

write_and_hang:                 ; The file is never closed.
        mov dx, file_name
        xor cx, cx
        dos 3Ch
        mov bx, ax
        mov cx, 4
        dos 40h
        mov bx, 1
        dos 40h
        cli
        jmp $

name_escapes:
        mov dx, escapes
        dos 3D00h
        jmp exit

own_name: db 'REAL.COM', 0
file_name: db 'kept.txt', 0
escapes: db 1Bh, ']0;x', 7, 0Ah, 9Bh, 0
again:  db 1, 'r', 13
        exec_data
        ; So that EXEC gives no copy less than it keeps.
        times 1F00h - ($ - $$) db 0
