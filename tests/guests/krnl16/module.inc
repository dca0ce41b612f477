; Lays out an NE file with four segments: code, code that is loaded on demand, the automatic data,
; and iterated data. `in_segment N` goes on with one of them.
;   begin_module NAME, KIND, IMPORTED MODULES... / contents / end_module

%define PROGRAM 0
%define LIBRARY 1
%define OS2_PROGRAM 2
%define OS2_LIBRARY 3

CODE equ 1
LAZY equ 2
DATA equ 3
ITERATED equ 4
HEAP_SIZE equ 400h
STACK_SIZE equ 2000h

; Kinds of relocation, and of target.
LOW_BYTE equ 0
SELECTOR equ 2
POINTER equ 3
OFFSET16 equ 5
POINTER48 equ 11
OFFSET32 equ 13
INTERNAL equ 0
BY_ORDINAL equ 1
BY_NAME equ 2
FLOATING equ 3
ADDITIVE equ 4

%macro counted 1
        db %strlen(%1), %1
%endmacro

%macro in_segment 1
  %assign current_segment %1
        section segment%[current_segment]
%endmacro

; relocation KIND, TARGET, SEGMENT OR MODULE, ITEM: for the field that follows.
%macro relocation 4
%%site:
        [section relocations%[current_segment]]
        db %1, %2
        dw %%site, %3, %4
        __?SECT?__
%endmacro

%macro push_all 0-*
  %rep %0
        push %1
    %rotate 1
  %endrep
%endmacro

; api FUNCTION, ARGUMENTS...: a function has its module in the high word, and its ordinal.
%macro api 1-2+
        push_all %2
        db 9Ah
        relocation POINTER, BY_ORDINAL, %1 >> 16, %1 & 0FFFFh
        dw 0FFFFh, 0
%endmacro

; api_named MODULE, 'NAME', ARGUMENTS...
%macro api_named 2-3+
        [section imported]
%%name: counted %2
        __?SECT?__
        push_all %3
        db 9Ah
        relocation POINTER, BY_NAME, %1, %%name
        dw 0FFFFh, 0
%endmacro

%macro call_in 2
        db 9Ah
        relocation POINTER, INTERNAL, %1, %2
        dw 0FFFFh, 0
%endmacro

%macro ax_from_segment 1
        db 0B8h
        relocation SELECTOR, INTERNAL, %1, 0
        dw 0FFFFh
%endmacro

%macro ax_from_import 1
        db 0B8h
        relocation OFFSET16, BY_ORDINAL, %1 >> 16, %1 & 0FFFFh
        dw 0FFFFh
%endmacro

; export 'NAME': the next ordinal, for the code that follows, which gets the usual prolog.
%macro export 1
  %assign export_count export_count + 1
%%code: push ds
        pop ax
        nop
        inc bp
        push bp
        mov bp, sp
        push ds
        mov ds, ax
        [section entries]
        db 1, 0FFh, 1 | (module_kind & 1) << 1, 0CDh, 3Fh, current_segment
        dw %%code
        [section names]
        counted %1
        dw export_count
        __?SECT?__
%endmacro

; Returns from an export, over that many bytes of arguments.
%macro return 1
        mov ds, [bp - 2]
        mov sp, bp
        pop bp
        dec bp
        retf %1
%endmacro

; text LABEL, BYTES...: a string in the data segment, from anywhere.
%macro text 2+
        [section segment3]
%1:     db %2, 0
        __?SECT?__
%endmacro

; resource TYPE, NAME, BYTES...: both are numbers with 8000h added, or from resource_name.
%macro resource 3+
        [section resource_data]
%%start: db %3
        align 16, db 0
%%end:
        [section resources]
        dw %1, 1, 0, 0
        dw (RESOURCES_AT + %%start - resource_start) >> 4, (%%end - %%start) >> 4, 1030h, %2, 0, 0
        __?SECT?__
%endmacro

%macro resource_name 2
        [section resource_names]
%%name: counted %2
%1 equ resources_size + %%name - resource_names_start
        __?SECT?__
%endmacro

RESOURCES_AT equ 7400h
; Windows refuses a segment with this flag and an empty list.
%define relocated(n) ((relocations %+ n %+ _size > 2) << 8)

%macro table_after 2
        section %1 follows=%2 align=1 vstart=0
%1_start:
%endmacro

%macro end_table 1
        section %1
%1_size equ $ - $$
%endmacro

%macro begin_module 3-*
  %assign module_kind %2
  %assign export_count 0
        section headers start=0
        dw 'MZ', 45h, 1, 0, 4, 10h, 0FFFFh, 0, 100h, 0, 0, 0, 40h
        times 3Ch - ($ - $$) db 0
        dd header
        mov ax, 4C07h           ; The DOS side.
        int 21h
        align 16, db 0
resources_at equ 40h + 4 * 8
names_at equ resources_at + resources_size + resource_names_size
modules_at equ names_at + names_size
imported_at equ modules_at + modules_size
entries_at equ imported_at + imported_size
header: dw 'NE', 0A05h, entries_at, entries_size
        dd 0
  %if module_kind & 1
        dw 8301h, DATA, HEAP_SIZE, 0, 0, CODE, 0, 0
  %else
        dw 0302h, DATA, HEAP_SIZE, STACK_SIZE, 0, CODE, 0, DATA
  %endif
        dw 4, %0 - 2, other_names_size
        dw 40h, resources_at, names_at, modules_at, imported_at
        dd header - $$ + entries_at + entries_size
        dw export_total, 9, 0
        db 2 - (module_kind >> 1), 0
        dw 0, 0, 0, 030Ah
        dw 4, 3000h, 0050h | relocated(1), 3000h
        dw 40, 100h, 1010h | relocated(2), 100h
        dw 44, 1000h, 0051h | relocated(3), 1000h
        dw 56, segment4_size, 00D9h, 100h
        table_after resources, headers
        dw 4
        table_after resource_names, resources
        table_after names, resource_names
        counted %1
        dw 0
        table_after modules, names
        table_after imported, modules
        db 0
        table_after entries, imported
        table_after other_names, entries
        counted %1
        db 0, 0, 0
  %rotate 2
  %assign %%number 1
  %rep %0 - 2
    %1 equ %%number
    %defstr %%name %1
        section imported
..@module_%1: counted %%name
        section modules
        dw ..@module_%1
    %assign %%number %%number + 1
    %rotate 1
  %endrep
        section segment1 start=4*512 vstart=0
        section segment2 start=40*512 vstart=0
        retf
        section segment3 start=44*512 vstart=0
        times 16 db 0           ; The kernel's.
        section segment4 start=56*512 vstart=0
        dw 3, 2, 'ab', 2, 1
        db 'c'
        section relocations1 start=4*512+3000h vstart=0
        section relocations2 start=40*512+100h vstart=0
        section relocations3 start=44*512+1000h vstart=0
  %assign %%number 1
  %rep 3
        section relocations%[%%number]
        dw (relocations%[%%number]_size - 2) / 8
    %assign %%number %%number + 1
  %endrep
        section resource_data start=RESOURCES_AT vstart=0
resource_start:
        in_segment CODE
%endmacro

%macro end_tables 1-*
  %rep %0
        end_table %1
    %rotate 1
  %endrep
%endmacro

%macro end_module 0
export_total equ export_count
        section resources
        dw 0
        section resource_names
        db 0
        section names
        db 0
        section entries
        db 0
        end_tables resources, resource_names, names, modules, imported, entries, other_names
        end_tables segment4
        end_tables relocations1, relocations2, relocations3
%endmacro
