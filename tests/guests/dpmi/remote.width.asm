; Makes whatever INT 31h call the test puts in its registers, each time the test lets it run.
; Port E9h tells the test that it is ready.
%include "dpmi/client.inc"
        begin_client
.next:  out 0E9h, al
        int 31h
        jmp .next
        end_client
