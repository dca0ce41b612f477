; Files, the environment, the screen, the keyboard, the country and messages. It reads one line.
%include "fapi/os2.inc"

        begin_program 'CONSOLE', DOSCALLS, VIOCALLS, KBDCALLS, NLS, MSG
        gives 0, DosGetMachineMode, ds, buffer
        check_text buffer, 1
        text variable, 'PROMPT'
        text absent, 'ABSENT'
        gives 0, DosScanEnv, ds, variable, ds, buffer
        les bx, [buffer]
        check [es:bx], '$P'
        gives 203, DosScanEnv, ds, absent, ds, buffer

        text folder, 'SUB'
        text name, 'A.TXT'
        text pattern, '*.*'
        text letters, 'abc%1'
        gives 0, DosMkDir, ds, folder, dword 0
        gives 0, DosChDir, ds, folder, dword 0
        mov word [count], 2
        gives 111, DosQCurDir, 0, ds, buffer, ds, count
        gives 0, DosQCurDir, 0, ds, buffer, ds, count
        check_text buffer, 'SUB', 0
        gives 110, DosOpen, ds, name, ds, handle, ds, count, dword 0, 0, 01h, 42h, dword 0
        gives 0, DosOpen, ds, name, ds, handle, ds, count, dword 10, 0, 11h, 42h, dword 0
        check [count], 2
        mov si, [handle]
        gives 0, DosWrite, si, ds, letters, 3, ds, count
        gives 0, DosWrite, si, ds, letters, 0, ds, count
        gives 0, DosQFileInfo, si, 1, ds, buffer, 22
        check [buffer + 12], 10
        gives 131, DosChgFilePtr, si, dword -4, 1, ds, buffer
        gives 0, DosChgFilePtr, si, dword -2, 1, ds, buffer
        gives 0, DosNewSize, si, dword 3
        gives 0, DosRead, si, ds, buffer, 100, ds, count
        check [count], 2
        check_text buffer, 'bc'
        gives 0, DosQHandType, si, ds, buffer, ds, count
        check [buffer], 0
        gives 0, DosClose, si
        gives 6, DosClose, si
        mov word [handle], -1
        mov word [count], 5
        gives 0, DosFindFirst, ds, pattern, ds, handle, 0, ds, buffer, 200, ds, count, dword 0
        check [count], 1
        check_text buffer + 22, 5, 'A.TXT', 0
        gives 18, DosFindNext, word [handle], ds, buffer, 200, ds, count
        gives 0, DosFindClose, word [handle]
        gives 0, DosMove, ds, name, ds, absent, dword 0
        gives 2, DosDelete, ds, name, dword 0

        gives 0, VioWrtCharStrAtt, ds, letters, 3, 5, 78, ds, cell + 1, 0
        gives 0, VioScrollUp, 0, 0, -1, -1, 1, ds, cell, 0
        mov word [count], 6
        gives 0, VioReadCellStr, ds, buffer, ds, count, 4, 78, 0
        check_text buffer, 'a', 1Eh, 'b', 1Eh, 'c', 1Eh
        mov word [count], 100
        gives 0, VioReadCharStr, ds, buffer, ds, count, 24, 78, 0
        check [count], 2
        check_text buffer, '..'
        gives 358, VioSetCurPos, 25, 0, 0
        gives 0, VioSetCurPos, 7, 9, 0
        gives 0, VioWrtTTY, ds, letters, 2, 0
        gives 0, VioGetCurPos, ds, buffer, ds, buffer + 2, 0
        check_text buffer, 7, 0, 11, 0
        mov word [buffer], 12
        gives 0, VioGetMode, ds, buffer, 0
        check_text buffer + 4, 80, 0, 25, 0

        mov word [count], 20
        gives 0, KbdStringIn, ds, buffer, ds, count, 0, 0
        check [count + 2], 5
        check_text buffer, 'typed', 13
        gives 0, KbdPeek, ds, buffer, 0
        check [buffer + 2], 0
        mov ah, 5
        mov cx, 1E61h
        int 16h
        gives 0, KbdCharIn, ds, buffer, 0, 0
        check_text buffer, 'a', 1Eh, 40h

        gives 0, DosGetCtryInfo, 38, ds, country, ds, buffer, ds, count
        check [buffer], 1
        check [buffer + 2], 437
        mov word [buffer], 8161h
        gives 0, DosCaseMap, 2, ds, country, ds, buffer
        check [buffer], 9A41h

        mov [insertion + 2], ds
        gives 316, DosInsMessage, ds, insertion, 1, ds, letters, 5, ds, buffer, 4, ds, count
        gives 0, DosOpen, ds, name, ds, handle, ds, count, dword 0, 0, 10h, 42h, dword 0
        gives 0, DosWrite, word [handle], ds, messages, messages_end - messages, ds, count
        gives 0, DosClose, word [handle]
        gives 317, DosTrueGetMessage, ds, insertion, 1, ds, buffer, 99, 9, ds, name, ds, count, 0, 0
        gives 0, DosTrueGetMessage, ds, insertion, 1, ds, buffer, 99, 7, ds, name, ds, count, 0, 0
        gives 0, DosPutMessage, 1, word [count], ds, buffer

        gives 0, DosSemSet, ds, country
        gives 121, DosSemWait, ds, country, dword 100
        gives 0, DosExitList, 1, cs, last_words
        api DosExit, 1, 0
        check_routines

last_words:
        call report_done
        api DosExitList, 3, 0, 0

        in_segment DATA
handle: dw 0
count:  dw 0, 0
cell:   db '.', 1Eh
country: dd 0
insertion: dw folder, 0
messages:
        db 0FFh, 'MKMSGF', 0, 'DSX'
        dw 2, 7
        db 1
        times 15 db 0
        dw .first - messages, .second - messages
.first: db 'ENo %1 here'
.second: db 'IFine'
messages_end:
        end_module
