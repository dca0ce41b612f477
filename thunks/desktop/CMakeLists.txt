dosx_library(desktop dosx_krnl16)
