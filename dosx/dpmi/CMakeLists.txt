dosx_library(dpmi dosx_dos)
