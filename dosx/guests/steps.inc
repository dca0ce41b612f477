; For the guests of --self-test, which exit with 0 or with the number of the step that failed.

%assign step_number 0
%macro next_step 0
%assign step_number step_number + 1
%endmacro

; require CONDITION: as a conditional jump spells it.
%macro require 1
        j%+1 %%holds
        mov ax, 4C00h + step_number
        int 21h
%%holds:
%endmacro

%macro pass 0
        mov ax, 4C00h
        int 21h
%endmacro
