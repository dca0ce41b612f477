; LZEXPAND and VER, which setup programs use.
%include "krnl16/windows.inc"

%define LZOpenFile (LZEXPAND << 16 | 2)
%define LZSeek (LZEXPAND << 16 | 4)
%define LZRead (LZEXPAND << 16 | 5)
%define GetFileVersionInfo (VER << 16 | 7)
%define VerQueryValue (VER << 16 | 11)

        begin_program 'SETUP', LZEXPAND, VER
        text packed_name, 'C:\NOTE.TX_'
        text plain_name, 'C:\NOTE.TXT'
        api _lcreat, ds, packed_name, 0
        mov si, ax
        api _lwrite, si, ds, packed, 20
        api _lclose, si
        api LZOpenFile, ds, plain_name, ds, buffer, 0
        mov si, ax
        api LZSeek, si, LONG(1), 0
        api LZRead, si, ds, buffer, 100
        check ax, 7
        check_text buffer, 'bababa!'

        resource 8010h, 8001h, 28, 0, 0, 0, 'Top', 0, 8, 0, 0, 0, 'One', 0, 12, 0, 4, 0, 'Two', 0, 'abc', 0
        text second, '\two'
        text third, '\three'
        api GetModuleFileName, word [instance], ds, buffer + 100, 100
        api GetFileVersionInfo, ds, buffer + 100, LONG(0), LONG(100), ds, buffer
        api VerQueryValue, ds, buffer, ds, second, ds, found, ds, room
        check word [found], buffer + 24
        api VerQueryValue, ds, buffer, ds, third, ds, found, ds, room
        check ax, 0
        end_checks

        in_segment DATA
packed: db 'SZDD', 88h, 0F0h, 27h, 33h, 'AT', 8, 0, 0, 0, 0Bh, 'ab', 0F0h, 0F2h, '!'
found:  dd 0
room:   dw 0
        end_module
