; Changes the first line of C:\BIG.INI, and exits with whether that worked.
%include "krnl16/windows.inc"
        begin_program 'PROFILE'
        text heading, 'a'
        text key, 'b'
        text value, 'a longer value'
        text file_name, 'C:\BIG.INI'
        api WritePrivateProfileString, ds, heading, ds, key, ds, value, ds, file_name
        mov ah, 4Ch
        int 21h
        end_module
