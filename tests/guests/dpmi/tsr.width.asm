; An extender that stays resident through DOS without leaving DPMI, and serves INT 61h.
%include "dpmi/client.inc"
        begin_client
        hook 0205h, 61h, service
        mov dx, 400h
        dos 3105h
        end_client

service:
        mov ax, 99
        xiret
