; Two mistakes with memory blocks that most hosts let pass. The tail picks "o" for a write just
; past a block that has a neighbour, or "u" for a write to a freed block after a new allocation.
%include "dpmi/client.inc"
        begin_client
        segment_at 0, 0FFFFFFFFh
        mov fs, bx
        pair bx, cx, 1000h
        succeeds 0501h
        join ebp, bx, cx
        add ebp, 1000h
        movzx bx, byte [80h]
        cmp byte [80h + bx], 'o'
        je .allocate
        succeeds 0502h
        dec ebp
.allocate:
        pair bx, cx, 1000h
        succeeds 0501h
        mov byte [fs:ebp], 1
        end_client
