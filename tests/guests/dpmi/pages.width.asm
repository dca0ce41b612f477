; Functions 0504h to 0509h.
%include "dpmi/client.inc"

; Each takes an offset in the block whose handle is in ESI, and an attribute word.
%macro prepare_page 2
        mov word [words], %2
        mov ebx, %1
        mov ecx, 1
        mov edx, words
%endmacro
%macro set_page 2.nolist
        prepare_page %1, %2
        succeeds 0507h
%endmacro
%macro page_is 2.nolist
        prepare_page %1, -1
        succeeds 0506h
        expect_eq word [words], %2
%endmacro

        begin_client
        hook 0203h, 0Eh, catch_fault
        segment_at 0, 0FFFFFFFFh
        mov fs, bx

        mov ebx, 40000001h
        mov ecx, 4000h
        xor edx, edx
        fails 0504h, 8025h
        dec ebx
        succeeds 0504h
        expect_eq ebx, 40000000h
        fails 0504h, 8012h
        xor ecx, ecx
        fails 0504h, 8021h

        page_is 0, 0
        faults mov al, [fs:dword 40000000h]
        expect_eq word [fault_error], 4
        set_page 0, 9
        page_is 0, 19h
        expect_eq dword [fs:dword 40000000h], 0
        page_is 0, 39h
        mov dword [fs:dword 40000000h], 'keep'
        page_is 0, 79h
        faults mov dword [fs:dword 40000FFEh], -1
        expect_eq word [fs:dword 40000FFEh], 0
        set_page 123h, 11h
        page_is 0, 11h
        expect_eq dword [fs:dword 40000000h], 'keep'
        faults mov byte [fs:dword 40000000h], 1
        expect_eq word [fault_error], 7
        ; The host honours the protection too.
        push es
        push fs
        pop es
        mov ebx, 0
        mov edx, 40000000h
        mov ax, 0506h
        faults int 31h
        pop es
        set_page 0, 0Bh

        prepare_page 1000h, 0Bh
        fails 0507h, 8002h
        prepare_page 0, 9
        mov word [words + 2], 2
        inc cx
        fails 0507h, 8021h
        expect_eq ecx, 1
        prepare_page 4000h, 9
        fails 0506h, 8025h
        fails 0507h, 8025h

        ; A descriptor in the block follows it when it moves.
        push esi
        mov ebx, 40004000h
        mov ecx, 1
        mov edx, 1
        succeeds 0504h
        pop esi
        segment_at 40000000h, 0FFFFh
        mov gs, bx
        mov [words], bx
        mov [words + 2], ds
        mov ebx, words
        mov edi, 2
        mov edx, 3
        mov ecx, 70000000h
        fails 0505h, 8013h
        xor ecx, ecx
        fails 0505h, 8021h
        mov ecx, 6000h
        succeeds 0505h
        cmp ebx, 40000000h
        expect ne
        expect_eq dword [gs:0], 'keep'
        page_is 1000h, 0
        page_is 5000h, 19h

        ; An alias of conventional memory, as data and as code.
        mov bx, 300h
        succeeds 0100h
        movzx ebp, ax
        add ebp, 0FFh
        and ebp, ~0FFh
        shl ebp, 4
        mov ebx, 1001h
        mov ecx, 1
        mov edx, ebp
        fails 0509h, 8025h
        dec ebx
        inc edx
        fails 0509h, 8025h
        xor edx, edx
        fails 0509h, 8003h
        fails 0508h, 8003h
        lea edx, [ebp + 10000h]
        fails 0509h, 8003h
        mov edx, ebp
        mov ebx, 6000h
        fails 0509h, 8025h
        mov ebx, 5000h
        succeeds 0509h
        page_is 5000h, 1Ah
        mov dword [gs:5000h], 0CB0001B8h        ; mov ax, 1; retf
        expect_eq dword [fs:ebp], 0CB0001B8h
        mov bx, gs
        succeeds 000Ah
        mov bx, ax
        mov cx, 00FAh
        succeeds 0009h
        mov [routine + 2], bx
        call far [routine]
        expect_eq ax, 1
        mov byte [fs:ebp + 1], 2
        call far [routine]
        expect_eq ax, 2
        segment_at ebp, 0FFFh
        mov cx, 00FAh
        succeeds 0009h
        mov word [routine], 0
        mov [routine + 2], bx
        call far [routine]
        mov byte [gs:5001h], 3
        call far [routine]
        expect_eq ax, 3

        mov ebx, 2000h
        mov ecx, 1
        mov edx, 0B8000h
        succeeds 0508h
        mov word [gs:2000h], 0741h
        expect_eq word [fs:edx], 0741h
        inc edx
        fails 0508h, 8025h

        ; Freeing the block leaves the conventional memory alone.
        push esi
        pair si, di, esi
        succeeds 0502h
        pop esi
        expect_eq byte [fs:ebp + 1], 3
        faults mov al, [gs:5000h]
%assign function 0505h
%rep 5
        xor edx, edx
        fails function, 8023h
  %assign function function + 1
%endrep
        end_client
        fault_catcher

words: dw 0, 0
routine: dw 5000h, 0
