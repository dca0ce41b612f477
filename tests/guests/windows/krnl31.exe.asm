; Stands in for a kernel of Windows 3.1. Writes its tail and environment to a file, and asks for a
; restart if it can delete C:\RESTART.
%include "windows/kernel.inc"
        begin_kernel 030Ah
        mov ax, 160Ah
        int 2Fh
        expect_eq ax, 0
        expect_eq bx, 030Ah
        expect_eq cx, 2

        push cs
        pop ds
        mov dx, log
        xor cx, cx
        dos 3Ch
        mov bx, ax
        push es
        pop ds
        mov dx, 81h
        mov cl, [80h]
        dos 40h
        mov ds, [2Ch]
        xor dx, dx
        mov cx, 100h
        dos 40h

        ; Whatever the host redirects, a DOS box needs the console.
        xor bx, bx
        dos 4400h
        test dl, 80h
        expect nz

        push cs
        pop ds
        mov dx, restart_request
        dos 41h
        jc done
        dos 4C42h
log: db 'C:\SEEN.TXT', 0
restart_request: db 'C:\RESTART', 0
done:   end_kernel
