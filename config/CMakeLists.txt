dosx_library(config dosx_platform)
