; Pens, brushes, shapes, regions, mapping and text.
%include "gui/gdi.inc"

        begin_drawing 'SHAPES'
        api CreateSolidBrush, LONG(RED)
        mov si, ax
        api SelectObject, DC, si
        mov di, ax
        api GetStockObject, 0
        check ax, di
        api Rectangle, DC, -5, -5, 10, 10
        check_pixel 0, 0, RED
        check_pixel 9, 5, BLACK
        check_pixel 10, 5, WHITE
        api GetObject, si, 100, ds, buffer
        check ax, 8
        check word [buffer + 2], RED

        data triangle, dw 16, 0, 31, 0, 31, 15
        api Polygon, DC, ds, triangle, 3
        check_pixel 28, 3, RED
        check_pixel 18, 12, WHITE

        api CreatePen, 0, 1, LONG(BLUE)
        api SelectObject, DC, ax
        api MoveTo, DC, -3, 20
        api LineTo, DC, 8, 20
        check_pixel 7, 20, BLUE
        check_pixel 8, 20, WHITE
        api MoveTo, DC, -1, -2
        check ax, 8
        check dx, 20
        api GetCurrentPosition, DC
        check ax, -1
        check dx, -2

        wipe
        api CreateRectRgn, 4, 5, 6, 7
        api SelectClipRgn, DC, ax
        api GetClipBox, DC, ds, buffer
        check word [buffer + 2], 5
        check word [buffer + 4], 6
        api PatBlt, DC, 0, 0, 32, 32, LONG(PATCOPY)
        api SelectClipRgn, DC, 0
        check_pixel 4, 5, RED
        check_pixel 6, 5, WHITE

        data box, dw 10, 10, 14, 14
        api SetBkColor, DC, LONG(GREEN)
        api ExtTextOut, DC, 0, 0, 2, ds, box, 0, 0, 0, 0, 0
        check_pixel 13, 13, GREEN
        check_pixel 14, 13, WHITE

        text blanks, '  '
        api GetTextMetrics, DC, ds, buffer
        check ax, 1
        api GetTextExtent, DC, ds, blanks, 2
        check dx, [buffer]
        mov si, ax
        api GetCharWidth, DC, ' ', ' ', ds, buffer
        shl word [buffer], 1
        check si, [buffer]
        api TextOut, DC, 0, 20, ds, blanks, 2
        check_pixel 1, 22, GREEN

        data font, db -12, -1, 0, 0, 0, 0, 0, 0, 0BCh, 2, 1, 0, 0, 0, 0, 0, 0, 0, 'Face', 0
        api CreateFontIndirect, ds, font
        api GetObject, ax, 50, ds, buffer
        check ax, 50
        check word [buffer], -12
        check word [buffer + 8], 700
        check_text buffer + 18, 'Face', 0

        ; A stock font keeps its size on the screen, so in larger units it measures less.
        api GetTextMetrics, DC, ds, buffer
        mov si, [buffer]
        api SetMapMode, DC, 8
        api SetWindowExt, DC, 10, 10
        api SetViewportExt, DC, 1, 1
        api GetTextExtent, DC, ds, blanks, 2
        imul si, 10
        check dx, si

        ; Each family is listed once, however many scripts it covers.
        data last_family, times 32 db 0
        api EnumFonts, DC, 0, 0, cs, next_family, LONG(0)
        check ax, 1
        data styles, dw 0
        api EnumFonts, DC, ds, last_family, cs, next_style, LONG(0)
        check ax, 1

        data point, dw 3, -4
        api SetWindowExt, DC, 1, 1
        api SetViewportExt, DC, 2, -3
        api LPtoDP, DC, ds, point, 1
        check word [point], 6
        check word [point + 2], 12
        api MulDiv, 30000, -30000, 7
        check ax, 8000h

        data sum, dw 0
        api LineDDA, 1, 7, 5, 7, cs, add_point, LONG(100)
        check word [sum], 1 + 2 + 3 + 4 + 4 * 100
        api EnumFonts, DC, 0, 0, cs, first_font, LONG(77)
        check ax, 0
        check word [sum], 77

        data colors, dw 300h, 2, 0201h, 3, 0504h, 6
        api CreatePalette, ds, colors
        api GetPaletteEntries, ax, 1, 9, ds, buffer
        check ax, 1
        check_text buffer, 4, 5, 6, 0
        end_drawing

add_point:
        export 'ADD_POINT'
        mov ax, [bp + 12]
        add ax, [bp + 6]
        add [sum], ax
        return 8

; Stops at a family that has the name of the one before.
next_family:
        export 'NEXT_FAMILY'
        les bx, [bp + 16]
        add bx, 18
        push es
        push bx
        api lstrcmp, es, bx, ds, last_family
        pop bx
        pop es
        test ax, ax
        jz .done
        api lstrcpy, ds, last_family, es, bx
        mov ax, 1
.done:  return 14

; Stops at a font that has the height, weight and slant of the one before.
next_style:
        export 'NEXT_STYLE'
        les bx, [bp + 16]
        imul ax, [es:bx], 1000
        add ax, [es:bx + 8]
        add al, [es:bx + 10]
        cmp ax, [styles]
        mov [styles], ax
        mov ax, 0
        setne al
        return 14

first_font:
        export 'FIRST_FONT'
        mov ax, [bp + 6]
        mov [sum], ax
        xor ax, ax
        return 14
        end_module
