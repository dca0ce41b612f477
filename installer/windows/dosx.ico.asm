; The icon: a 16 by 16 picture, laid out at one, two and three times that size.

%define row0  'bbbbbbbbbbbbbbbb'
%define row1  'bbbbbbbbbbbwbwbb'
%define row2  'bbbbbbbbbbbbbbbb'
%define row3  'b..............b'
%define row4  'b..............b'
%define row5  'b.ww...yy...yy.b'
%define row6  'b..ww...yy.yy..b'
%define row7  'b...ww...yyy...b'
%define row8  'b...ww...yyy...b'
%define row9  'b..ww...yy.yy..b'
%define row10 'b.ww...yy...yy.b'
%define row11 'b..............b'
%define row12 'b......wwwwwww.b'
%define row13 'b..............b'
%define row14 'b..............b'
%define row15 'bbbbbbbbbbbbbbbb'

%macro picture 1
image%1:
        dd 40, 16 * %1, 32 * %1
        dw 1, 32
        times 6 dd 0
  %assign y 15
  %rep 16
    %rep %1
      %assign x 1
      %rep 16
        %substr ink row%[y] x
        times %1 dd 0FF101018h + (ink == 'b') * 204CB0h + (ink == 'w') * 0E0E0D8h + (ink == 'y') * 0EFC020h
        %assign x x + 1
      %endrep
    %endrep
    %assign y y - 1
  %endrep
        times 16 * %1 * ((%1 + 1) / 2) dd 0     ; Nothing is transparent.
image%1_end:
%endmacro

%macro entry 1
        db 16 * %1, 16 * %1, 0, 0
        dw 1, 32
        dd image%1_end - image%1, image%1
%endmacro

        dw 0, 1, 3
        entry 1
        entry 2
        entry 3
        picture 1
        picture 2
        picture 3
