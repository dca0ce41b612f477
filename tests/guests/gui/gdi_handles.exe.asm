; 100,000 objects come and go, and one that stays keeps its handle.
%include "gui/gdi.inc"

        begin_drawing 'HANDLES'
        data kept, dw 0
        api CreateSolidBrush, LONG(BLUE)
        mov [kept], ax
        mov si, 50000
.cycle: api CreateSolidBrush, LONG(RED)
        mov di, ax
        api CreateRectRgn, 0, 0, 1, 1
        api DeleteObject, ax
        test ax, ax
        jz .over
        api DeleteObject, di
        dec si
        jnz .cycle
.over:  check si, 0
        api SelectObject, DC, di
        check ax, 0
        api SelectObject, DC, word [kept]
        api PatBlt, DC, 0, 0, 1, 1, LONG(PATCOPY)
        check_pixel 0, 0, BLUE
        end_drawing
        end_module
