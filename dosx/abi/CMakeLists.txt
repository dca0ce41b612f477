dosx_library(abi dosx_dpmi)
