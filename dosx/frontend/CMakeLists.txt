dosx_library(frontend dosx_pc dosx_config)
