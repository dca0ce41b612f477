; Empties the folder T as many programs do: by deleting the first match until there is none.
        org 100h
        mov dx, folder
        mov ah, 3Bh
        int 21h
again:  mov dx, pattern
        xor cx, cx
        mov ah, 4Eh
        int 21h
        jc done
        mov dx, 80h + 1Eh       ; The name, in the DTA.
        mov ah, 41h
        int 21h
        jnc again
done:   ret

folder: db 'T', 0
pattern: db '*.*', 0
