dosx_library(gdi dosx_thunks_common)
