; Checks that leave registers and flags alone, and go on after a failure. Each failure appends its
; line and the value that it saw to RESULT.TXT, and `report_done` appends "done".

; check OPERAND, VALUE
%macro check 2.nolist
        push word %1
        push word %2
        push word __?LINE?__
        call compare_words
%endmacro

; check_that CONDITION, such as `nc`.
%macro check_that 1.nolist
        j%+1 short %%holds
        push word 0
        push word 1
        push word __?LINE?__
        call compare_words
%%holds:
%endmacro

; check_not OPERAND, VALUE
%macro check_not 2.nolist
        cmp %1, %2
        check_that ne
%endmacro

; check_text ADDRESS, BYTES...: reports the place of the first difference.
%macro check_text 2+.nolist
        [section segment3]
%%text: db %2
%%end:
        __?SECT?__
        pusha
        push es
        push ds
        pop es
        mov si, %1
        mov di, %%text
        mov cx, %%end - %%text
        repe cmpsb
        je short %%same
        sub di, %%text
        check di, 0
%%same: pop es
        popa
%endmacro

%macro check_routines 0
        [section segment3]
result_file: db 'C:\RESULT.TXT', 0
failure: db 'line 0000: 0000', 13, 10
failure_end:
done_text: db 'done', 13, 10
buffer: times 200h db 0
        __?SECT?__
compare_words:
        push bp
        mov bp, sp
        pushf
        pusha
        mov ax, [bp + 8]
        cmp ax, [bp + 6]
        je .same
        mov bx, 16
        mov di, failure + 14
        call .digits
        mov ax, [bp + 4]
        mov bx, 10
        mov di, failure + 8
        call .digits
        mov dx, failure
        mov cx, failure_end - failure
        call append_result
.same:  popa
        popf
        pop bp
        ret 6
.digits:
        mov cx, 4
.next:  xor dx, dx
        div bx
        add dl, '0'
        cmp dl, '9'
        jbe .store
        add dl, 'A' - '9' - 1
.store: mov [di], dl
        dec di
        loop .next
        ret

report_done:
        mov dx, done_text
        mov cx, 6
append_result:
        push dx
        push cx
        mov ax, 6C00h
        mov bx, 1
        xor cx, cx
        mov dx, 11h
        mov si, result_file
        int 21h
        mov bx, ax
        mov ax, 4202h
        xor cx, cx
        xor dx, dx
        int 21h
        pop cx
        pop dx
        mov ah, 40h
        int 21h
        mov ah, 3Eh
        int 21h
        ret
%endmacro
