; Files, profiles and strings.
%include "krnl16/windows.inc"

        begin_program 'FILES', KEYBOARD
        text name, 'C:\DATA.TMP'
        text lower_name, 'c:\.\data.tmp'
        text absent, 'C:\ABSENT.TMP'
        text letters, 'abcdefgh'
        api _lopen, ds, absent, 0
        check ax, -1
        api _lcreat, ds, name, 0
        mov si, ax
        api _lwrite, si, ds, letters, 8
        check ax, 8
        api _llseek, si, dword -3, 2
        check ax, 5
        api _lread, si, ds, buffer, 100
        check ax, 3
        check_text buffer, 'fgh'
        api GlobalAlloc, ZEROED, dword 100000
        mov di, ax
        api _hwrite, si, di, 0, dword 100000
        check dx, 1
        check ax, 100000 - 65536
        api _llseek, si, dword 0, 0
        api _hread, si, di, 0FFFEh, dword 6
        check ax, 6
        add di, 8
        mov es, di
        check [es:0], 'cd'
        api _lclose, si
        check ax, 0
        api _lclose, si
        check ax, -1

        api OpenFile, ds, absent, ds, buffer, 0
        check ax, -1
        check [buffer + 2], 2
        api OpenFile, ds, lower_name, ds, buffer, 100h
        check ax, 0
        check_text buffer + 8, 'C:\DATA.TMP', 0
        api OpenFile, ds, lower_name, ds, buffer, 4000h
        check_not ax, -1
        check [buffer], 0113h
        api OpenFile, ds, absent, ds, buffer, 8000h
        check_not ax, -1
        api _lclose, ax
        api OpenFile, ds, name, ds, buffer, 200h
        check_not ax, -1
        api _lopen, ds, name, 0
        check ax, -1
        text prefix, 'abcd'
        api GetTempFileName, 0, ds, prefix, 12h, ds, buffer
        check ax, 12h
        api lstrlen, ds, buffer
        add ax, buffer - 12
        check_text ax, '~abc0012.TMP', 0
        api GetTempFileName, 0, ds, prefix, 0, ds, buffer
        api OpenFile, ds, buffer, ds, buffer + 100h, 200h
        check_not ax, -1
        api GetDriveType, 2
        check ax, 3
        api GetDriveType, 20
        check ax, 0
        api SetHandleCount, 40
        check ax, 40

; Profiles.
        text profile, 'C:\TEST.INI'
        text main, 'MAIN'
        text other, 'Other'
        text spaced, 'spaced'
        text quoted, 'Quoted'
        text number, 'number'
        text negative, 'negative'
        text fallback, 'fallback'
        api _lcreat, ds, profile, 0
        mov si, ax
        api _lwrite, si, ds, before, before_end - before
        api _lclose, si
        api GetPrivateProfileString, ds, main, ds, spaced, ds, fallback, ds, buffer, 100, ds, profile
        check ax, 3
        check_text buffer, 'a b', 0
        api GetPrivateProfileString, ds, main, ds, quoted, ds, fallback, ds, buffer, 100, ds, profile
        check_text buffer, ' q ', 0
        api GetPrivateProfileString, ds, other, ds, quoted, ds, fallback, ds, buffer, 5, ds, profile
        check ax, 4
        check_text buffer, 'fall', 0
        api GetPrivateProfileString, ds, main, 0, 0, ds, fallback, ds, buffer, 100, ds, profile
        check ax, 30
        check_text buffer, 'Spaced', 0, 'quoted', 0, 'number', 0, 'negative', 0, 0
        api GetPrivateProfileString, ds, main, 0, 0, ds, fallback, ds, buffer, 10, ds, profile
        check ax, 8
        check_text buffer, 'Spaced', 0
        api GetPrivateProfileInt, ds, main, ds, number, 9, ds, profile
        check ax, 12
        api GetPrivateProfileInt, ds, main, ds, negative, 9, ds, profile
        check ax, -5
        api GetPrivateProfileInt, ds, main, ds, spaced, 9, ds, profile
        check ax, 0
        api GetPrivateProfileInt, ds, other, ds, number, 9, ds, profile
        check ax, 9
        ; Windows rewrites the blanks around values, so none is left in the file.
        api WritePrivateProfileString, ds, main, ds, spaced, 0, 0, ds, profile
        api WritePrivateProfileString, ds, main, ds, number, ds, letters, ds, profile
        check_not ax, 0
        api WritePrivateProfileString, ds, main, ds, quoted, 0, 0, ds, profile
        api WritePrivateProfileString, ds, main, ds, other, ds, prefix, ds, profile
        api WritePrivateProfileString, ds, other, ds, number, ds, prefix, ds, profile
        api WritePrivateProfileString, 0, 0, 0, 0, 0, 0, ds, profile
        api _lopen, ds, profile, 0
        api _lread, ax, ds, buffer, 200h
        check ax, after_end - after
        push ds
        pop es
        mov si, buffer
        mov di, after
        mov cx, ax
        repe cmpsb
        check cx, 0

; Strings.
        api lstrcpy, ds, buffer, ds, letters
        check ax, buffer
        api lstrcat, ds, buffer, ds, main
        check_text buffer, 'abcdefghMAIN', 0
        api lstrcpyn, ds, buffer, ds, main, 3
        check_text buffer, 'MA', 0, 'd'
        api lstrlen, 0, 0
        check ax, 0
        api lstrcpy, cs, 0, ds, letters
        check dx, 0
        api lstrcmpi, ds, name, ds, absent
        check ax, 1
        api lstrcmp, ds, letters, ds, main
        check ax, -1
        api AnsiUpper, 0, 0E9h
        check ax, 0C9h
        text accented, 'caf', 0E9h
        api AnsiToOem, ds, accented, ds, buffer
        check_text buffer, 'caf', 82h, 0
        text format, '%d|%5u|%-4x|%04X|%ld|%.2s|%c|%%'
        api _wsprintf, 'z', ds, letters, dword -70000, 0ABh, 0ABh, 12, -3, ds, format, ds, buffer
        add sp, 26
        check_text buffer, '-3|   12|ab  |00AB|-70000|ab|z|%', 0
        end_checks

        in_segment DATA
before: db '; note', 13, 10, '[Main]', 13, 10, 'Spaced =  a b ', 13, 10, 'quoted=" q "', 13, 10
        db ';gone=1', 13, 10, 'number=12ab', 13, 10, 'negative=-5', 13, 10, 13, 10
        db '[Last]', 13, 10, 'x=1', 13, 10
before_end:
after:  db '; note', 13, 10, '[Main]', 13, 10
        db ';gone=1', 13, 10, 'number=abcdefgh', 13, 10, 'negative=-5', 13, 10
        db 'Other=abcd', 13, 10, 13, 10
        db '[Last]', 13, 10, 'x=1', 13, 10, 13, 10, '[Other]', 13, 10, 'number=abcd', 13, 10
after_end:
        end_module
