dosx_library(commdlg dosx_gdi)
