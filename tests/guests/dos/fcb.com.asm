; The FCB functions, on a file that it makes and deletes.
%include "check.inc"
        org 100h

; on_fcb FUNCTION, FCB, EXPECTED AL
%macro on_fcb 3
        mov dx, %2
        dos %1
        expect_eq al, %3
%endmacro

        mov dx, dta
        dos 1Ah
        on_fcb 0Fh, fcb, 0FFh
        on_fcb 16h, fcb, 0
        expect_eq byte [fcb], 3
        mov word [fcb.record_size], 4
        mov dword [dta], "zero"
        on_fcb 15h, fcb, 0
        mov dword [dta], "one."
        mov dword [dta + 4], "two."
        mov dx, fcb
        dos 24h
        mov cx, 2
        on_fcb 28h, fcb, 0
        expect_eq dword [fcb.random], 3
        expect_eq dword [fcb.size], 12
        on_fcb 10h, fcb, 0

        ; A closed FCB still works, and a last short record is padded.
        mov word [fcb.record_size], 8
        mov dword [fcb.random], 1
        on_fcb 21h, fcb, 3
        expect_eq dword [dta], "two."
        expect_eq dword [dta + 4], 0
        on_fcb 23h, fcb, 0
        expect_eq dword [fcb.random], 2
        on_fcb 21h, fcb, 1
        mov byte [fcb.record], 0
        on_fcb 14h, fcb, 0
        expect_eq dword [dta + 4], "one."

        on_fcb 17h, renaming, 0
        on_fcb 11h, extended, 0
        expect_eq dword [dta + 8], "DATA"
        expect_eq dword [dta + 8 + 28], 12
        on_fcb 12h, extended, 0FFh
        on_fcb 13h, extended, 0
        on_fcb 11h, extended, 0FFh
        checks_pass

fcb:    db 0, "DATA    OLD"
        dw 0
.record_size dw 0
.size   dd 0
        times 12 db 0
.record db 0
.random dd 0
renaming db 0, "D???????OLD", 0, 0, 0, 0, 0, "????????NEW"
extended db 0FFh, 0, 0, 0, 0, 0, 0, 0, "????????NEW"
        times 25 db 0
dta:
