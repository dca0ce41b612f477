dosx_library(cpu dosx_memory)
