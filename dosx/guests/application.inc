; Lays out a Win16 application as an NE file with one code and one data segment:
;   begin_application NAME / code / begin_data / data / end_application
; The code starts with the command line at ES:BX, its instance in DI and the one before in SI,
; and nCmdShow in DX.

%define KERNEL 1
%define USER 2
%assign import_count 0

; api MODULE, ORDINAL: a far call that the loader fills in.
%macro api 2
        db 9Ah
..@import_site_ %+ import_count:
        dw 0FFFFh, 0
  %xdefine import_target_%[import_count] %1, %2
  %assign import_count import_count + 1
%endmacro

%macro counted 1
        db %strlen(%1), %1
%endmacro

%macro begin_application 1
        section headers start=0
        dw 'MZ', 45h, 1, 0, 4, 10h, 0FFFFh, 0, 100h, 0, 0, 0, 40h
        times 3Ch - ($ - $$) db 0
        dd header
        mov ax, 4C01h           ; The DOS stub.
        int 21h
        align 16, db 0
header: dw 'NE', 0A05h, entries - header, 1
        dd 0
        dw 0302h                ; Uses the Windows API, and has data for each instance.
        dw 2, 400h, 2000h       ; The automatic data segment, its heap and its stack.
        dw 0, 1, 0, 2           ; CS:IP and SS:SP.
        dw 2, 2, names_end - other_names
        dw segments - header, names - header, names - header, modules - header
        dw imported - header
        dd other_names
        dw 0, 9, 0              ; No movable entries, 512-byte sectors, no resources.
        db 2, 0
        dw 0, 0, 0, 0300h
segments:
        dw 1, code_size, 0150h, code_size
        dw 8, data_size, 0051h, data_size
names:  counted %1
        db 0, 0, 0
modules:
        dw kernel_name - imported, user_name - imported
imported:
        db 0
kernel_name:
        counted 'KERNEL'
user_name:
        counted 'USER'
entries:
        db 0
other_names:
        counted %1
        db 0, 0, 0
names_end:

        section code start=200h vstart=0
        xor bp, bp
        api KERNEL, 91          ; InitTask
        push es
        push bx
        push dx
        push di
        push 0
        api KERNEL, 30          ; WaitEvent
        api USER, 5             ; InitApp
        pop dx
        pop bx
        pop es
%endmacro

%macro begin_data 0
code_size equ $ - $$
        dw import_count
  %assign %%i 0
  %rep import_count
        db 3, 1                 ; A far pointer, imported by ordinal.
        dw ..@import_site_%[%%i], import_target_%[%%i]
    %assign %%i %%i + 1
  %endrep
        section data start=1000h vstart=0
        times 16 db 0           ; The kernel's.
%endmacro

%macro end_application 0
data_size equ $ - $$
%endmacro
