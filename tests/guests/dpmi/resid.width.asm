; Both kinds of resident client, and the clients that come after them.
%include "dpmi/client.inc"
%defstr digits WIDTH
%assign other_width 48 - WIDTH
%defstr other_digits other_width
        begin_client
        run_child provider, tail
        expect_eq al, 5
        run_child other, tail
        expect_eq al, 0
        run_child served, tail
        expect_eq al, 1
        run_child served, tail
        expect_eq al, 2
        run_child served, tail
        expect_eq al, 0
        mov xdi, information
        succeeds 050Bh
        expect_eq dword [information], 0

        run_child extender, tail
        expect_eq ax, 0305h
        int 61h
        expect_eq ax, 99
        run_child served, tail
        expect_eq al, 99
        end_client

provider: db 'provid', digits, '.com', 0
served: db 'served', digits, '.com', 0
other: db 'served', other_digits, '.com', 0
extender: db 'tsr', digits, '.com', 0
tail: db 0, 13
information: times 80h db 0
