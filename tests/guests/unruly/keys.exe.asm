; Writes 200 keys to C:\KEYS.INI, in the section that its command line names, and reads each back.
%include "krnl16/windows.inc"
        begin_program 'KEYS'
        text key, 'aa'
        text value, '7'
        text file_name, 'C:\KEYS.INI'
        mov si, 200
next:   mov ax, si
        aam 16
        add ax, 'aa'
        mov [key], ax
        api WritePrivateProfileString, word [command + 2], word [command], ds, key, ds, value, ds, file_name
        api GetPrivateProfileInt, word [command + 2], word [command], ds, key, 0, ds, file_name
        sub al, 7
        jnz quit
        dec si
        jnz next
quit:   mov ah, 4Ch
        int 21h
        end_module
