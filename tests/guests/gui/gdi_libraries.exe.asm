; SHELL's database, what COMMDLG does with no dialog, and printing to a file on the read-only D:.
%include "gui/gdi.inc"

%define StartDoc (GDI << 16 | 377)
%define RegDeleteKey (SHELL << 16 | 4)
%define RegSetValue (SHELL << 16 | 5)
%define RegQueryValue (SHELL << 16 | 6)
%define RegEnumKey (SHELL << 16 | 7)
%define GetOpenFileName (COMMDLG << 16 | 1)
%define CommDlgExtendedError (COMMDLG << 16 | 26)
%define GetFileTitle (COMMDLG << 16 | 27)

        begin_program 'LIBRARIES', GDI, SHELL, COMMDLG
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

        text plain_name, 'C:\NOTE.TXT'
        api GetFileTitle, ds, plain_name, ds, buffer, 100
        check_text buffer, 'NOTE.TXT', 0
        api GetOpenFileName, ds, buffer
        check ax, 0
        api CommDlgExtendedError
        check ax, 1

        text kept, 'D:\KEPT.TXT'
        data document, dw 10, 0, 0, kept, 0
        mov [document + 8], ds
        api CreateCompatibleDC, 0
        api StartDoc, ax, ds, document
        check ax, -1
        end_drawing
        end_module
