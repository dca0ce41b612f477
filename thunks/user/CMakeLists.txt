dosx_library(user dosx_gdi)
