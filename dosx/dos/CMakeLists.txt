dosx_library(dos dosx_pc dosx_config)
