; Exits with what INT 61h answers, which is 0 if nobody serves it.
%include "dpmi/client.inc"
        begin_client
        xor ax, ax
        int 61h
        dos 4Ch
        end_client
