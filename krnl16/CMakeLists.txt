dosx_library(krnl16 dosx_abi dosx_ne)
