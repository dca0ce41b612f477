; Assertions for self-checking guests. A failed one prints its source line and exits with 1.
; They work in real and in protected mode.

; expect CONDITION: the flags satisfy a jump condition, such as `nc`.
%macro expect 1.nolist
        j%+1 short %%holds
        mov ax, __?LINE?__
        jmp check_failed
%%holds:
%endmacro

; expect_eq OPERAND, VALUE
%macro expect_eq 2.nolist
        cmp %1, %2
        expect e
%endmacro

; expect_error CODE: the carry flag is set, with CODE in AX.
%macro expect_error 1.nolist
        expect c
        expect_eq ax, %1
%endmacro

; dos FUNCTION: INT 21h with FUNCTION in AH, or in AX if it has four digits.
%macro dos 1
  %if %1 > 0FFh
        mov ax, %1
  %else
        mov ah, %1
  %endif
        int 21h
%endmacro

; Ends the checks with success. It also holds the code that reports a failure.
%macro checks_pass 0
        dos 4C00h
check_failed:
        mov cx, 10
        push word -1
%%divide:
        xor dx, dx
        div cx
        push dx
        test ax, ax
        jnz %%divide
  %assign %%i 1
  %rep 5
    %substr %%letter "line " %%i
        mov dl, %%letter
        dos 02h
    %assign %%i %%i + 1
  %endrep
%%print:
        pop dx
        add dl, '0'
        jc %%printed
        dos 02h
        jmp %%print
%%printed:
        dos 4C01h
%endmacro
