dosx_library(thunks_common dosx_krnl16 dosx_formats user32 gdi32)
