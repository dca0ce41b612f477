dosx_library(app dosx_windows)
