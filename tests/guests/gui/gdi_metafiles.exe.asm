; Metafiles in memory and on disk, whole, record by record, and damaged.
%include "gui/gdi.inc"

        begin_drawing 'METAFILES'
        text file, 'C:\PICTURE.WMF'
        api CreateMetaFile, ds, file
        mov si, ax
        api CreateSolidBrush, LONG(GREEN)
        api SelectObject, si, ax
        api Rectangle, si, 2, 2, 12, 12
        data triangle, dw 16, 0, 31, 0, 31, 15
        api Polygon, si, ds, triangle, 3
        data info, dd 40, 1, 1, 180001h, 0, 0, 0, 0, 0, 0
        data pixel, dd 0FF0000h
        api StretchDIBits, si, 4, 20, 4, 4, 0, 0, 1, 1, ds, pixel, ds, info, 0, LONG(SRCCOPY)
        api CloseMetaFile, si
        mov si, ax
        api PlayMetaFile, DC, si
        call check_picture
        api DeleteMetaFile, si
        check ax, 1

        api GetMetaFile, ds, file
        api EnumMetaFile, DC, ax, cs, play_one, 0, 0
        check ax, 1
        call check_picture

        text outside, 'Z:\PICTURE.WMF'
        api CreateMetaFile, ds, outside
        check ax, 0

        [section segment3]
damaged: dw 1, 9, 300h, 0, 0, 1, 0, 0, 0
        dw 4, 0, 012Dh, 7000h                   ; An object beyond the table.
        dw 6, 0, 0324h, 7FFFh, 1, 1             ; More points than it has.
        dw 5, 0, 0521h, 7FFFh, 'ab'             ; More text than it has.
        dw 7, 0, 041Fh, RED, 0, 30, 30          ; A good pixel.
        dw 0, 7FFFh, 041Bh                      ; Longer than the file.
damaged_size equ $ - damaged
        __?SECT?__
        api GlobalAlloc, ZEROED, 0, damaged_size
        mov di, ax
        api hmemcpy, di, 0, ds, damaged, 0, damaged_size
        api SetMetaFileBits, di
        api PlayMetaFile, DC, ax
        check_pixel 30, 30, RED
        end_drawing

check_picture:
        check_pixel 6, 6, GREEN
        check_pixel 28, 3, GREEN
        check_pixel 5, 21, RED
        check_pixel 9, 21, WHITE
        wipe
        ret

play_one:
        export 'PLAY_ONE'
        api PlayMetaFileRecord, word [bp + 20], dword [bp + 16], dword [bp + 12], word [bp + 10]
        mov ax, 1
        return 16
        end_module
