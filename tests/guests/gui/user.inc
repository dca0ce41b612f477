; A Windows program with windows.
;   begin_windowed NAME, FURTHER MODULES... / checks / end_checks / procedures and data / end_module
%include "krnl16/windows.inc"

%define PostQuitMessage (USER << 16 | 6)
%define SetTimer (USER << 16 | 10)
%define KillTimer (USER << 16 | 12)
%define GetProp (USER << 16 | 25)
%define SetProp (USER << 16 | 26)
%define GetWindowRect (USER << 16 | 32)
%define GetWindowText (USER << 16 | 36)
%define SetWindowText (USER << 16 | 37)
%define BeginPaint (USER << 16 | 39)
%define EndPaint (USER << 16 | 40)
%define CreateWindow (USER << 16 | 41)
%define IsWindow (USER << 16 | 47)
%define FindWindow (USER << 16 | 50)
%define DestroyWindow (USER << 16 | 53)
%define EnumChildWindows (USER << 16 | 55)
%define MoveWindow (USER << 16 | 56)
%define RegisterClass (USER << 16 | 57)
%define GetDC (USER << 16 | 66)
%define ReleaseDC (USER << 16 | 68)
%define DialogBox (USER << 16 | 87)
%define EndDialog (USER << 16 | 88)
%define CreateDialog (USER << 16 | 89)
%define GetDlgItem (USER << 16 | 91)
%define GetDlgItemText (USER << 16 | 93)
%define SendDlgItemMessage (USER << 16 | 101)
%define DefWindowProc (USER << 16 | 107)
%define GetMessage (USER << 16 | 108)
%define PeekMessage (USER << 16 | 109)
%define PostMessage (USER << 16 | 110)
%define SendMessage (USER << 16 | 111)
%define TranslateMessage (USER << 16 | 113)
%define DispatchMessage (USER << 16 | 114)
%define SetWindowsHook (USER << 16 | 121)
%define CallWindowProc (USER << 16 | 122)
%define UpdateWindow (USER << 16 | 124)
%define GetWindowWord (USER << 16 | 133)
%define GetWindowLong (USER << 16 | 135)
%define SetWindowLong (USER << 16 | 136)
%define OpenClipboard (USER << 16 | 137)
%define CloseClipboard (USER << 16 | 138)
%define EmptyClipboard (USER << 16 | 139)
%define SetClipboardData (USER << 16 | 141)
%define CreateMenu (USER << 16 | 151)
%define DestroyMenu (USER << 16 | 152)
%define GetMenu (USER << 16 | 157)
%define GetSubMenu (USER << 16 | 159)
%define GetMenuString (USER << 16 | 161)
%define LoadAccelerators (USER << 16 | 177)
%define TranslateAccelerator (USER << 16 | 178)
%define GetWindowTask (USER << 16 | 224)
%define UnhookWindowsHook (USER << 16 | 234)
%define DialogBoxParam (USER << 16 | 239)
%define GetMenuItemCount (USER << 16 | 263)
%define GetDlgCtrlID (USER << 16 | 277)
%define IsMenu (USER << 16 | 358)
%define AppendMenu (USER << 16 | 411)
%define CreatePopupMenu (USER << 16 | 415)
%define DefFrameProc (USER << 16 | 445)
%define DefMDIChildProc (USER << 16 | 447)
%define PatBlt (GDI << 16 | 29)
%define GetPixel (GDI << 16 | 83)

; In a window procedure.
%define WINDOW word [bp + 14]
%define MESSAGE word [bp + 12]
%define WPARAM word [bp + 10]
%define LPARAM_HIGH word [bp + 8]
%define LPARAM_LOW word [bp + 6]
%define ARGUMENTS WINDOW, MESSAGE, WPARAM, LPARAM_HIGH, LPARAM_LOW
%define MAIN word [main_window]
%define INSTANCE word [instance]

WM_CREATE equ 1
WM_DESTROY equ 2
WM_SETTEXT equ 0Ch
WM_GETTEXT equ 0Dh
WM_PAINT equ 0Fh
WM_GETMINMAXINFO equ 24h
WM_KEYDOWN equ 100h
WM_CHAR equ 102h
WM_INITDIALOG equ 110h
WM_COMMAND equ 111h
WM_TIMER equ 113h
WM_LBUTTONDOWN equ 201h
WM_LBUTTONDBLCLK equ 203h
WM_MDICREATE equ 220h
WM_USER equ 400h
EM_GETSEL equ WM_USER
EM_REPLACESEL equ WM_USER + 18
LB_ADDSTRING equ WM_USER + 1
LB_GETCOUNT equ WM_USER + 12
CB_ADDSTRING equ WM_USER + 3
; The high words of styles.
VISIBLE_POPUP equ 9000h
VISIBLE_FRAME equ 10CFh
VISIBLE_CHILD equ 5000h

; register_class NAME, PROCEDURE, MENU: the menu is a resource's number, or 0.
%macro register_class 3
        [section segment3]
%%class: dw 0, %2, 0, 0, 6, 0, 0, 0, 6, %3, 0, %1, 0
        __?SECT?__
        mov [%%class + 4], cs
        mov ax, [instance]
        mov [%%class + 10], ax
        mov [%%class + 24], ds
        api RegisterClass, ds, %%class
%endmacro

; make_window CLASS, STYLE'S HIGH WORD, ITS LOW WORD, PARENT, ID, PARAMETER IN THE DATA SEGMENT
%macro make_window 6
        api CreateWindow, ds, %1, ds, %1, %2, %3, 0, 0, 200, 150, %4, %5, INSTANCE, ds, %6
%endmacro

; Serves messages until WM_QUIT.
%macro message_loop 0
%%next: api GetMessage, ds, queued, 0, 0, 0
        test ax, ax
        jz %%quit
        api TranslateMessage, ds, queued
        api DispatchMessage, ds, queued
        jmp %%next
%%quit:
%endmacro

%macro begin_windowed 1-*
        begin_program %{1:-1}, GDI
        [section segment3]
main_window: dw 0
queued: times 18 db 0
        __?SECT?__
%endmacro

; Dialog 1 has an edit control 10 with some text, and a button 1.
%macro dialog_resource 0
        resource 8005h, 8001h, 0, 0, 0C0h, 90h, 2, 0, 0, 0, 0, 100, 0, 60, 0, 0, 0, 'Ask', 0, \
          4, 0, 4, 0, 80, 0, 12, 0, 10, 0, 0, 0, 81h, 50h, 81h, 'words', 0, 0, \
          4, 0, 30, 0, 40, 0, 14, 0, 1, 0, 1, 0, 1, 50h, 80h, 'OK', 0, 0
%endmacro
