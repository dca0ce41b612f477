; Does what the first letter of its command line says, and exits with AL.
%include "krnl16/windows.inc"

%macro act 2
        cmp al, %1
        je %2
%endmacro

        begin_program 'ACTS', GDI
        les bx, [command]
        mov al, [es:bx]
        act 'a', allocate_all
        act 'b', ask
        act 'c', outlive_crash
        act 'd', damage_heap
        act 'e', exit_in_callback
        act 'g', draw
        act 'k', read_key
        act 'l', loop_in_callback
        act 'm', many_children
        act 'p', bad_pointer
        act 'r', recurse
        act 'w', wait_for_ever
        act 'x', run_rest
        act 'z', divide
        mov al, 42
exit:   mov ah, 4Ch
        int 21h

allocate_all:                   ; Counts blocks of 64 KiB.
        mov si, -1
.more:  inc si
        api GlobalAlloc, MOVABLE, dword 10000h
        test ax, ax
        jnz .more
        mov ax, si
        jmp exit

ask:    text question, 'Go on?'
        text caption, 'Acts'
        api MessageBox, 0, ds, question, ds, caption, 103h
        jmp exit

outlive_crash:
        text crasher, 'ACTS z'
        api WinExec, ds, crasher, 1
        api GetNumTasks
        jmp exit

many_children:                  ; Exits with how much memory they cost, in pages.
        text quitter, 'ACTS q'
        api GetFreeSpace, 0
        shrd ax, dx, 12
        mov di, ax
        mov si, 20
.next:  api WinExec, ds, quitter, 1
        cmp ax, 32
        jb exit
        dec si
        jnz .next
        api GetFreeSpace, 0
        shrd ax, dx, 12
        xchg ax, di
        sub ax, di
        jmp exit

run_rest:
        add bx, 2
        api WinExec, es, bx, 1
        jmp exit

damage_heap:
        api LocalAlloc, 0, 8
        mov bx, ax
        mov word [bx - 2], 4
        api LocalAlloc, 0, 0FF00h       ; Only a search for room passes the block.
        jmp exit

read_key:                       ; Which is Ctrl-C.
        mov ah, 05h
        mov cx, 2E03h
        int 16h
        mov ah, 01h
        int 21h
        jmp exit

draw:   api (GDI << 16 | 27)
bad_pointer:
        api _lwrite, 1, ds, 0FFF0h, 8
divide: xor cx, cx
        div cx

wait_for_ever:
        text spinner, 'ACTS l'
        api WinExec, ds, spinner, 1
        api WaitEvent, 0
        jmp exit

exit_in_callback:
        mov dx, .callback
        jmp call_back
.callback:
        mov al, 9
        jmp exit
loop_in_callback:
        mov dx, .callback
        jmp call_back
.callback:
        api WaitEvent, 0
        jmp .callback
recurse:
        mov dx, call_back.again
call_back:
        api GlobalNotify, cs, dx
        api GlobalAlloc, MOVABLE | DISCARDABLE | 4000h, dword 32
.again: api GlobalCompact, dword -1
        jmp exit
        end_module
