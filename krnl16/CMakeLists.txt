dosx_library(krnl16 dosx_abi)
