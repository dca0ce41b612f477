; Watchpoints, and the coprocessor's emulation switch.
%include "dpmi/client.inc"

; aim_watch LABEL, KIND_AND_SIZE
%macro aim_watch 2
        lea eax, [ebp + %1]
        pair bx, cx, eax
        mov dx, %2
%endmacro

        begin_client
        movzx ebp, word [real_segment]
        shl ebp, 4
        hook 0212h, 01h, count_hit

        aim_watch watched, 0103h
        fails 0B00h, 8021h
        aim_watch watched, 0304h
        fails 0B00h, 8021h
        aim_watch watched + 1, 0104h
        fails 0B00h, 8025h

        aim_watch watched, 0104h
        succeeds 0B00h
        expect_eq bx, 0
        mov eax, [watched]
        succeeds 0B02h
        expect_eq ax, 0
        mov byte [watched + 3], 1
        expect_eq word [hits], 1
        expect_eq word [status], 1
        succeeds 0B02h
        expect_eq ax, 1
        succeeds 0B03h
        succeeds 0B02h
        expect_eq ax, 0

        aim_watch watched + 4, 0202h
        succeeds 0B00h
        mov al, [watched + 5]
        expect_eq word [status], 2
        aim_watch routine, 0001h
        succeeds 0B00h
        call routine
        call routine
        expect_eq word [hits], 4
        aim_watch watched, 0101h
        succeeds 0B00h
        fails 0B00h, 8016h
        mov bx, 2
        succeeds 0B01h
        call routine
        expect_eq word [hits], 4
        fails 0B01h, 8023h
        fails 0B02h, 8023h
        fails 0B03h, 8023h

        succeeds 0E00h
        expect_eq ax, 45h
        hook 0203h, 07h, catch_fault
        mov bx, 3
        succeeds 0E01h
        succeeds 0E00h
        expect_eq ax, 47h
        faults fld1
        mov bx, 4
        fails 0E01h, 8026h
        mov bx, 1
        succeeds 0E01h
        fld1
        fistp word [hits]
        expect_eq word [hits], 1

        ; An unmasked error arrives as IRQ 13, at the next instruction that waits.
        hook 0205h, 75h, coprocessor_error
        sti
        fldcw [zero_divide_unmasked]
        fld1
        fldz
        fdivp
        fwait
        expect_eq byte [status], 84h
        end_client
        fault_catcher

coprocessor_error:
        fnstsw [status]
        fnclex
        mov al, 20h
        out 0F0h, al
        out 0A0h, al
        out 20h, al
        xiret

routine:
        ret

count_hit:
        push xbp
        mov xbp, xsp
        inc word [hits]
        push word [xbp + frame.error]
        pop word [status]
        pop xbp
        xretf

zero_divide_unmasked: dw 037Bh
hits: dw 0
status: dw 0
        align 4
watched: dq 0
