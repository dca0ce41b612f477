dosx_library(commdlg dosx_user)
