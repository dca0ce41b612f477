dosx_library(pc dosx_cpu)
