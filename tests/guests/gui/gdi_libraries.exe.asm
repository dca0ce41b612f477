; SHELL's database, LZEXPAND, VER and what COMMDLG does with no dialog.
%include "gui/gdi.inc"

%define RegDeleteKey (SHELL << 16 | 4)
%define RegSetValue (SHELL << 16 | 5)
%define RegQueryValue (SHELL << 16 | 6)
%define RegEnumKey (SHELL << 16 | 7)
%define LZOpenFile (LZEXPAND << 16 | 2)
%define LZSeek (LZEXPAND << 16 | 4)
%define LZRead (LZEXPAND << 16 | 5)
%define GetFileVersionInfo (VER << 16 | 7)
%define VerQueryValue (VER << 16 | 11)
%define GetOpenFileName (COMMDLG << 16 | 1)
%define CommDlgExtendedError (COMMDLG << 16 | 26)
%define GetFileTitle (COMMDLG << 16 | 27)

        begin_program 'LIBRARIES', SHELL, LZEXPAND, VER, COMMDLG
        text key, 'Kind\Open'
        text same_key, 'KIND\open'
        text parent, 'kind'
        text value, 'yes'
        data room, dd 100
        api RegSetValue, LONG(1), ds, key, LONG(1), ds, value, LONG(3)
        api RegQueryValue, LONG(1), ds, same_key, ds, buffer, ds, room
        check_text buffer, 'yes', 0
        check word [room], 4
        api RegEnumKey, LONG(1), LONG(0), ds, buffer, LONG(100)
        check_text buffer, 'Kind', 0
        api RegDeleteKey, LONG(1), ds, parent
        api RegQueryValue, LONG(1), ds, key, ds, buffer, ds, room
        check ax, 2

        text packed_name, 'C:\NOTE.TX_'
        text plain_name, 'C:\NOTE.TXT'
        data packed, db 'SZDD', 88h, 0F0h, 27h, 33h, 'AT', 8, 0, 0, 0, 0Bh, 'ab', 0F0h, 0F2h, '!'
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
        data found, dd 0
        api GetModuleFileName, word [instance], ds, buffer + 100, 100
        api GetFileVersionInfo, ds, buffer + 100, LONG(0), LONG(100), ds, buffer
        api VerQueryValue, ds, buffer, ds, second, ds, found, ds, room
        check word [found], buffer + 24
        api VerQueryValue, ds, buffer, ds, third, ds, found, ds, room
        check ax, 0

        api GetFileTitle, ds, plain_name, ds, buffer, 100
        check_text buffer, 'NOTE.TXT', 0
        api GetOpenFileName, ds, buffer
        check ax, 0
        api CommDlgExtendedError
        check ax, 1
        end_drawing
        end_module
