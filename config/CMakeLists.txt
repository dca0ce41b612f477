dosx_library(config)
