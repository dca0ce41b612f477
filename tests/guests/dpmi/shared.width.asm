; Functions 0D00h to 0D03h within one virtual machine.
%include "dpmi/client.inc"
%include "dpmi/shared.inc"
        begin_client
        hook 0203h, 0Eh, catch_fault

        attach name, 5000
        expect_eq dword [request + 4], 5000
        mov ebp, [request + 0Ch]
        segment_at ebp, 4999
        mov fs, bx
        expect_eq dword [fs:12], 0
        mov dword [fs:4996], 'kept'
        push dword [request + 8]

        attach name, 10
        expect_eq dword [request + 4], 5000
        expect_eq [request + 0Ch], ebp

        ; Serializations nest, and outlive all but the last handle.
        xor dx, dx
        succeeds 0D02h
        succeeds 0D02h
        succeeds 0D01h
        fails 0D01h, 8023h
        fails 0D02h, 8023h
        fails 0D03h, 8023h
        expect_eq dword [fs:4996], 'kept'
        pop di
        pop si
        succeeds 0D03h
        succeeds 0D03h
        fails 0D03h, 8002h
        mov dx, 2
        fails 0D03h, 8002h      ; Nothing is pending.
        mov bp, 0FFFFh
.nest:  succeeds 0D02h
        dec bp
        jnz .nest
        fails 0D02h, 8017h
        succeeds 0D01h
        faults mov al, [fs:0]

        attach name, 0
        expect_eq dword [request + 4], 0
        mov dx, 1
        fails 0D03h, 8002h
        succeeds 0D02h

        attach long_name + 1, 16
        mov dword [request + 4], 'same'
        mov word [request + 10h], long_name
        mov xdi, request
        fails 0D00h, 8021h
        mov word [request + 10h], long_name + 2
        mov dword [request], 20000000h
        fails 0D00h, 8013h
        expect_eq dword [request + 4], 'same'
        end_client
        fault_catcher

name: db 'block', 0
long_name: times 128 db 'n'
        db 0
request: times 1Ch db 0
