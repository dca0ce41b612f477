; A Windows program that draws on a white bitmap of 32 by 32 pixels, whose context is [dc].
;   begin_drawing NAME / checks / end_drawing / routines and data / end_module
%include "krnl16/windows.inc"

%define SetBkColor (GDI << 16 | 1)
%define SetMapMode (GDI << 16 | 3)
%define SetWindowOrg (GDI << 16 | 11)
%define SetWindowExt (GDI << 16 | 12)
%define SetViewportExt (GDI << 16 | 14)
%define LineTo (GDI << 16 | 19)
%define MoveTo (GDI << 16 | 20)
%define Rectangle (GDI << 16 | 27)
%define PatBlt (GDI << 16 | 29)
%define SetPixel (GDI << 16 | 31)
%define TextOut (GDI << 16 | 33)
%define BitBlt (GDI << 16 | 34)
%define Polygon (GDI << 16 | 36)
%define Escape (GDI << 16 | 38)
%define SelectClipRgn (GDI << 16 | 44)
%define SelectObject (GDI << 16 | 45)
%define CreateBitmap (GDI << 16 | 48)
%define CreateCompatibleDC (GDI << 16 | 52)
%define CreateDC (GDI << 16 | 53)
%define CreateFontIndirect (GDI << 16 | 57)
%define CreatePen (GDI << 16 | 61)
%define CreateRectRgn (GDI << 16 | 64)
%define CreateSolidBrush (GDI << 16 | 66)
%define DeleteDC (GDI << 16 | 68)
%define DeleteObject (GDI << 16 | 69)
%define EnumFonts (GDI << 16 | 70)
%define GetBitmapBits (GDI << 16 | 74)
%define GetClipBox (GDI << 16 | 77)
%define GetCurrentPosition (GDI << 16 | 78)
%define GetObject (GDI << 16 | 82)
%define GetPixel (GDI << 16 | 83)
%define GetStockObject (GDI << 16 | 87)
%define GetTextExtent (GDI << 16 | 91)
%define GetTextMetrics (GDI << 16 | 93)
%define LPtoDP (GDI << 16 | 99)
%define LineDDA (GDI << 16 | 100)
%define PlayMetaFile (GDI << 16 | 123)
%define GetMetaFile (GDI << 16 | 124)
%define CreateMetaFile (GDI << 16 | 125)
%define CloseMetaFile (GDI << 16 | 126)
%define DeleteMetaFile (GDI << 16 | 127)
%define MulDiv (GDI << 16 | 128)
%define SetMetaFileBits (GDI << 16 | 160)
%define EnumMetaFile (GDI << 16 | 175)
%define PlayMetaFileRecord (GDI << 16 | 176)
%define GetCharWidth (GDI << 16 | 350)
%define ExtTextOut (GDI << 16 | 351)
%define CreatePalette (GDI << 16 | 360)
%define GetPaletteEntries (GDI << 16 | 363)
%define StretchDIBits (GDI << 16 | 439)
%define GetDIBits (GDI << 16 | 441)
%define SetDIBitsToDevice (GDI << 16 | 443)

%define DC word [dc]

BLACK equ 0
RED equ 0000FFh
GREEN equ 00FF00h
BLUE equ 0FF0000h
WHITE equ 0FFFFFFh
PATCOPY equ 0F00021h
SRCCOPY equ 0CC0020h
WHITENESS equ 0FF0062h

%macro data 2+
        [section segment3]
%1:     %2
        __?SECT?__
%endmacro

; check_pixel X, Y, COLOR
%macro check_pixel 3.nolist
        api GetPixel, DC, %1, %2
        check ax, %3 & 0FFFFh
        check dx, %3 >> 16
%endmacro

%macro wipe 0
        api PatBlt, DC, 0, 0, 32, 32, LONG(WHITENESS)
%endmacro

%macro begin_drawing 1
        begin_program %1, GDI
        data dc, dw 0
        data canvas, dw 0
        api CreateCompatibleDC, 0
        mov [dc], ax
        api CreateBitmap, 32, 32, 1, 32, 0, 0
        mov [canvas], ax
        api SelectObject, DC, ax
        wipe
%endmacro

%macro end_drawing 0
        call report_done
        mov ax, 4C00h
        int 21h
        check_routines
%endmacro
