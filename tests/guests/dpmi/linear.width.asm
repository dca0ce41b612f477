; The information calls, blocks of DPMI 0.9, locks and physical mappings.
%include "dpmi/client.inc"
        begin_client
        segment_at 0, 0FFFFFFFFh
        mov fs, bx

        succeeds 0400h
        expect_eq ax, 005Ah
        expect_eq cl, 4
        expect_eq dx, 0870h
        mov xdi, buffer
        succeeds 0401h
        expect_eq ax, 7Fh
        expect_eq dword [buffer + 2], 'dosx'
        succeeds 0604h
        expect_eq cx, 1000h
        mov xsi, unknown_vendor
        fails 0A00h, 8001h
        mov xsi, ms_dos
        succeeds 0A00h
        push ds
        pop es

        pair bx, cx, 0
        fails 0501h, 8021h
        pair bx, cx, 70000000h
        fails 0501h, 8013h
        pair bx, cx, 0FFFFFFFFh
        fails 0501h, 8012h
        pair bx, cx, 5000
        succeeds 0501h
        join [handle], si, di
        join ebp, bx, cx
        mov dword [fs:ebp + 4996], 'data'
        succeeds 050Ah
        expect_eq di, 5000
        expect_eq cx, bp
        mov xdi, buffer
        succeeds 050Bh
        expect_eq dword [buffer + 14h], 2000h
        succeeds 0500h
        expect_eq dword [buffer + 2Ch], -1

        ; With a neighbour in the way, the block moves, and its contents and locks with it.
        pair bx, cx, 1
        succeeds 0501h
        pair bx, cx, ebp
        pair si, di, 1
        succeeds 0600h
        pair si, di, [handle]
        pair bx, cx, 0
        fails 0503h, 8021h
        pair bx, cx, 70000000h
        fails 0503h, 8013h
        pair bx, cx, 100000h
        succeeds 0503h
        join [handle], si, di
        join eax, bx, cx
        cmp eax, ebp
        expect a
        mov ebp, eax
        expect_eq dword [fs:ebp + 4996], 'data'
        pair si, di, 1
        succeeds 0601h
        fails 0601h, 8002h

        ; Locks are counted, and take in partial pages.
        add cx, 0FFFh
        mov di, 2
        mov dx, 0FFFFh
.lock:  succeeds 0600h
        dec dx
        jnz .lock
        fails 0600h, 8017h
        succeeds 0702h
        succeeds 0703h
        succeeds 0700h
        succeeds 0701h
        mov xdi, buffer
        succeeds 050Bh
        expect_eq dword [buffer + 1Ch], 2000h
        pair bx, cx, 70000000h
        pair si, di, 1
        fails 0600h, 8025h
        fails 0601h, 8025h
        fails 0602h, 8025h
        fails 0603h, 8025h
        fails 0702h, 8025h
        fails 0703h, 8025h
        pair bx, cx, 50000h
        pair si, di, 2000h
        fails 0603h, 8002h
        succeeds 0602h
        fails 0602h, 8002h
        succeeds 0603h

        pair bx, cx, ebp
        fails 0800h, 8003h
        fails 0801h, 8025h
        pair bx, cx, 0B8000h
        fails 0800h, 8021h
        pair bx, cx, 0F0000010h
        succeeds 0800h
        join eax, bx, cx
        expect_eq dword [fs:eax + 1FFCh], -1
        succeeds 0801h
        fails 0801h, 8025h

        pair si, di, [handle]
        succeeds 0502h
        fails 0502h, 8023h
        fails 0503h, 8023h
        fails 050Ah, 8023h
        mov xdi, buffer
        succeeds 050Bh
        expect_eq dword [buffer + 1Ch], 0
        end_client

unknown_vendor: db 'ms-dos', 0
ms_dos: db 'MS-DOS', 0
handle: dd 0
buffer: times 80h db 0
