dosx_library(platform)
