/* A flat image at IMAGE of layout.inc, which starts with run(). */
SECTIONS {
  . = 0x100000;
  .text : { *(.text.run) *(.text*) *(.rodata*) }
  . = ALIGN(0x1000);
  .data : { *(.data*) }
  .bss : { *(.bss*) }
  /DISCARD/ : { *(.note*) *(.comment) *(.eh_frame) }
}
