; Tasks and instances, Catch and Throw, and DPMI beside KERNEL. It starts itself as the child.
%include "krnl16/windows.inc"

        begin_program 'TASKS', COUNTER
        cmp word [previous], 0
        jne child
        api_named COUNTER, 'COUNT'
        check ax, 1
        mov [library], dx
        api GetCurrentTask
        mov [parent_task], ax
        api IsTask, ax
        check_not ax, 0
        api IsTask, ds
        check ax, 0
        api GetCurrentPDB
        mov si, ax
        mov ah, 62h
        int 21h
        check bx, si
        check [command + 2], si
        mov [parent_psp], si
        mov [parent_data], ds
        api GetNumTasks
        mov [task_count], ax

        text absent, 'ABSENT.EXE'
        text no_folder, 'C:\NOWHERE\ABSENT.EXE'
        text again, 'C:\TASKS  two words'
        text folder, 'C:\SUB'
        text root, 'C:\'
        api SetErrorMode, 8001h
        api WinExec, ds, absent, 1
        check ax, 2
        api WinExec, ds, no_folder, 1
        check ax, 3
        mov dx, folder
        mov ah, 39h
        int 21h
        mov dx, root
        mov ah, 3Bh
        int 21h
        api WinExec, ds, again, 3
        mov si, ax
.start: cmp word [stage], 1
        je .started
        api Yield
        jmp .start
.started:
        check [child_instance], si
        api GetNumTasks
        sub ax, [task_count]
        check ax, 1
        api GetModuleUsage, word [instance]
        check ax, 2
        api GetModuleUsage, word [library]
        check ax, 2
        mov si, buffer
        mov dl, 0
        mov ah, 47h
        int 21h
        check_text buffer, 0
        mov word [stage], 2
.finish:
        api Yield
        api GetNumTasks
        cmp ax, [task_count]
        jne .finish
        api GetModuleUsage, word [library]
        check ax, 1
        api GlobalSize, word [child_block]
        check ax, 0
        api_named COUNTER, 'COUNT'
        check ax, 3

; Catch and Throw.
        mov si, 1234h
        mov di, sp
        api Catch, ds, caught
        test ax, ax
        jnz .thrown
        xor si, si
        push_all ax, ax
        api Throw, ds, caught, 7
.thrown:
        check ax, 7
        check si, 1234h
        check sp, di

; The program's own exception handler comes before KERNEL's.
        mov bl, 0Dh
        mov ax, 0202h
        int 31h
        push_all cx, dx
        mov cx, cs
        mov dx, skip_fault
        mov ax, 0203h
        int 31h
        xor ax, ax
        mov es, ax
        mov ax, [es:bx]
        check ax, 55
        pop dx
        pop cx
        mov ax, 0203h
        int 31h
        mov ax, 3000h
        api DOS3Call
        check ax, 5
        mov ah, 3Eh
        mov bx, 99
        api DOS3Call
        check_that c
        end_checks

skip_fault:
        push bp
        mov bp, sp
        add word [bp + 8], 3
        mov ax, 55
        pop bp
        retf

child:  check [show], 3
        check [stage], 0
        api lstrcpy, ds, buffer, dword [command]
        check_text buffer, 'two words', 0
        api GetInstanceData, word [previous], parent_data, 6
        check ax, 6
        api GetCurrentTask
        check_not ax, [parent_task]
        api GetCurrentPDB
        check_not ax, [parent_psp]
        api_named COUNTER, 'COUNT'
        check ax, 2
        mov dx, folder
        mov ah, 3Bh
        int 21h
        api GlobalAlloc, 0, dword 100
        mov es, [parent_data]
        mov [es:child_block], ax
        mov ax, [instance]
        mov [es:child_instance], ax
        mov word [es:stage], 1
.wait:  api Yield
        mov es, [parent_data]
        cmp word [es:stage], 2
        jne .wait
        mov si, buffer
        mov dl, 0
        mov ah, 47h
        int 21h
        check_text buffer, 'SUB', 0
        mov ax, 4C05h
        int 21h

        in_segment DATA
parent_data: dw 0
parent_task: dw 0
parent_psp: dw 0
library: dw 0
task_count: dw 0
stage:  dw 0
child_instance: dw 0
child_block: dw 0
caught: times 9 dw 0
        end_module
