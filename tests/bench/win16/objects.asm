; Walks a ring of objects in two segments, and calls a far method of each.
%include "win16/start.inc"

struc object
  .next:   resd 1
  .method: resd 1
  .value:  resw 1
  .count:  resw 1
endstruc
COUNT   equ 300

main:   xor di, di
        lea dx, [eax + DATA_A]
        lea bp, [eax + DATA_B]
        mov cx, COUNT
.make:  mov es, dx
        xchg dx, bp
        lea bx, [di + object_size]
        cmp cx, 1
        jne .link
        xor bx, bx
.link:  mov [es:di + object.next], bx
        mov [es:di + object.next + 2], dx
        mov word [es:di + object.method], grow
        test cl, 4
        jz .kind
        mov word [es:di + object.method], turn
.kind:  lea si, [eax + CODE_B]
        mov [es:di + object.method + 2], si
        mov [es:di + object.value], cx
        mov di, bx
        loop .make

        mov ecx, 6000000
        xor si, si
        mov es, dx
.visit: les di, [es:di + object.next]
        push es
        push di
        push si
        call far [es:di + object.method]
        add si, ax
        rol si, 1
        dec ecx
        jnz .visit
        movzx eax, si
        retf

%macro method 1
        enter 2, 0
        push di
        les di, [bp + 8]
        mov ax, [bp + 6]
        mov [bp - 2], ax
        inc word [es:di + object.count]
        mov ax, [es:di + object.value]
        %1 ax, [bp - 2]
        add ax, [es:di + object.count]
        mov dx, ax
        shr dx, 3
        xor ax, dx
        mov [es:di + object.value], ax
        pop di
        leave
        retf 6
%endmacro
grow:   method add
turn:   method xor

        end_workload
