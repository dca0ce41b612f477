dosx_library(thunks_common dosx_krnl16 user32 gdi32)
