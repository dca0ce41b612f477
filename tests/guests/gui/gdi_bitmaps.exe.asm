; Bitmaps of both kinds, and headers that lie.
%include "gui/gdi.inc"

        begin_drawing 'BITMAPS'
        data stripes, dw 00F0h, 000Fh
        api CreateBitmap, 8, 2, 1, 1, ds, stripes
        mov di, ax
        api GetObject, di, 14, ds, buffer
        check word [buffer + 2], 8
        check word [buffer + 6], 2
        api GetBitmapBits, di, LONG(7FFFFFFFh), ds, buffer
        check ax, 4
        api CreateCompatibleDC, DC
        mov si, ax
        api SelectObject, si, di
        api BitBlt, DC, 0, 0, 8, 2, si, 0, 0, LONG(SRCCOPY)
        check_pixel 3, 0, WHITE
        check_pixel 4, 0, BLACK
        check_pixel 3, 1, BLACK
        api DeleteDC, si
        check ax, 1

        ; Two by two, with a short table of colours. The lower line comes first.
        data info, dd 40, 2, 2, 80001h, 0, 0, 0, 0, 2, 0, 0FF0000h, 0000FFh
        data pixels, db 0, 1, 0, 0, 1, 1, 0, 0
        api StretchDIBits, DC, 0, 0, 8, 8, 0, 0, 2, 2, ds, pixels, ds, info, 0, LONG(SRCCOPY)
        check_pixel 1, 6, RED
        check_pixel 1, 1, BLUE

        data core, dw 12, 0, 2, 2, 1, 1, 0FF00h, 0, 0FF00h
        api SetDIBitsToDevice, DC, 20, 20, 2, 2, 0, 0, 0, 2, ds, pixels, ds, core, 0
        check ax, 2
        check_pixel 20, 20, GREEN

        data wanted, dd 40, 32, 32, 180001h, 0, 0, 0, 0, 0, 0
        mov byte [buffer + 96], 55h
        api GetDIBits, DC, word [canvas], 31, 1, ds, buffer, ds, wanted, 0
        check ax, 1
        check_text buffer, 0FFh, 0, 0
        check_text buffer + 95, 0FFh, 55h
        check word [wanted + 20], 32 * 96

        mov dword [info + 4], 7FFFFFFFh
        api StretchDIBits, DC, 0, 0, 8, 8, 0, 0, 2, 2, ds, pixels, ds, info, 0, LONG(SRCCOPY)
        check ax, 0
        api CreateBitmap, 32767, 32767, 1, 32, 0, 0
        check ax, 0
        end_drawing
        end_module
