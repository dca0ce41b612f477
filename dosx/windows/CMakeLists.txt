dosx_library(windows dosx_dpmi)
