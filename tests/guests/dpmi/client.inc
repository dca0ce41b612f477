; The frame of a DPMI client in a COM file. Its code is 16-bit whatever its WIDTH.

%include "check.inc"

%ifndef WIDTH
  %define WIDTH 16
%endif

; W is the size of an offset, and the x names are the forms of that size.
%if WIDTH == 32
  %define W 4
  %define xword dword
  %define dx_ dd
  %define xax eax
  %define xbx ebx
  %define xcx ecx
  %define xdx edx
  %define xsi esi
  %define xdi edi
  %define xbp ebp
  %define xsp esp
  %define xiret iretd
  %define xretf o32 retf
  %define xpushf pushfd
%else
  %define W 2
  %define xword word
  %define dx_ dw
  %define xax ax
  %define xbx bx
  %define xcx cx
  %define xdx dx
  %define xsi si
  %define xdi di
  %define xbp bp
  %define xsp sp
  %define xiret iret
  %define xretf retf
  %define xpushf pushf
%endif

struc real                      ; The register block of functions 0300h to 0303h.
  .edi: resd 1
  .esi: resd 1
  .ebp: resd 2
  .ebx: resd 1
  .edx: resd 1
  .ecx: resd 1
  .eax: resd 1
  .flags: resw 1
  .es: resw 1
  .ds: resw 1
  .fs: resw 1
  .gs: resw 1
  .ip: resw 1
  .cs: resw 1
  .sp: resw 1
  .ss: resw 1
endstruc

struc frame                     ; The 0.9 exception frame, after `push xbp`.
  resb 3 * W
  .error: resb W
  .ip: resb W
  .cs: resb W
  .flags: resb W
  .sp: resb W
  .ss: resb W
endstruc

%macro dpmi 1
        mov ax, %1
        int 31h
%endmacro

; succeeds FUNCTION
%macro succeeds 1.nolist
        stc
        dpmi %1
        expect nc
%endmacro

; fails FUNCTION, CODE
%macro fails 2.nolist
        clc
        dpmi %1
        expect_error %2
%endmacro

; pair HIGH, LOW, VALUE: a 32-bit number in two registers. VALUE may be a register or in memory.
%macro pair 3
        push dword %3
        pop %2
        pop %1
%endmacro

; join TARGET, HIGH, LOW
%macro join 3
        push %2
        push %3
        pop dword %1
%endmacro

; hook FUNCTION, NUMBER, LABEL: sets an exception handler or a protected-mode vector.
%macro hook 3.nolist
        mov bl, %2
        mov cx, cs
        mov xdx, %3
        succeeds %1
%endmacro

; keep FUNCTION, NUMBER, POINTER: fetches one into a far_pointer.
%macro keep 3.nolist
        mov bl, %2
        succeeds %1
        mov [%3], xdx
        mov [%3 + W], cx
%endmacro

; restore FUNCTION, NUMBER, POINTER
%macro restore 3.nolist
        mov bl, %2
        mov xdx, [%3]
        mov cx, [%3 + W]
        succeeds %1
%endmacro

%define far_pointer times W + 2 db 0

; Leaves a new selector in BX: segment_at BASE, LIMIT
%macro segment_at 2.nolist
        push dword %1
        mov cx, 1
        succeeds 0000h
        mov bx, ax
        pop dx
        pop cx
        succeeds 0007h
        pair cx, dx, %2
        succeeds 0008h
%endmacro

; Enters protected mode with 16 KiB of memory, and DS, ES and SS addressing the program.
%macro begin_client 0
        org 100h
        mov sp, 4000h
        mov bx, 400h
        dos 4Ah
        mov [real_segment], cs
        mov ax, 1687h
        int 2Fh
        expect_eq ax, 0
        mov [mode_switch], di
        mov [mode_switch + 2], es
        mov bx, si
        inc bx
        dos 48h
        mov es, ax
        mov ax, WIDTH / 32
        call far [mode_switch]
        expect nc
        mov [psp_selector], es
        mov [data_selector], ds
        push ds
        pop es
%endmacro

%macro end_client 0
        checks_pass
real_segment: dw 0
psp_selector: dw 0
data_selector: dw 0
mode_switch: dd 0
%endmacro

; An exception handler that notes the fault and goes on at the address given to `faults`.
%macro fault_catcher 0
catch_fault:
        push xbp
        mov xbp, xsp
        push ds
        push ax
        mov ds, [cs:data_selector]
        mov ax, [xbp + frame.error]
        mov [fault_error], ax
        mov ax, [resume_at]
        xchg ax, [xbp + frame.ip]
        mov [fault_ip], ax
        pop ax
        pop ds
        pop xbp
        xretf
resume_at: dw 0
fault_ip: dw 0
fault_error: dw 0
%endmacro

; faults INSTRUCTION: it raises an exception that is hooked to catch_fault.
%macro faults 1+.nolist
        mov word [resume_at], %%resumed
        mov word [fault_ip], 0
%%instruction:
        %1
%%resumed:
        expect_eq word [fault_ip], %%instruction
%endmacro

; run_child NAME, TAIL: EXEC from protected mode. Leaves the child's exit code in AL.
%macro run_child 2.nolist
        jmp short %%start
%%block:
  %if WIDTH == 16
        dw 0
  %endif
        times 6 dx_ 0
%%start:
        mov xword [%%block + 4 - W], %2
        mov [%%block + 4], ds
        mov xbx, %%block
        mov xdx, %1
        dos 4B00h
        expect nc
        dos 4Dh
%endmacro
