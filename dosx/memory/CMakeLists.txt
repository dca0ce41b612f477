dosx_library(memory dosx_platform)
