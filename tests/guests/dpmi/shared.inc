; attach NAME, LENGTH: function 0D00h through `request`. Leaves the handle in SI:DI.
%macro attach 2.nolist
        mov dword [request], %2
        mov word [request + 10h], %1
        mov [request + 14h], ds
        mov xdi, request
        succeeds 0D00h
        pair si, di, [request + 8]
%endmacro
