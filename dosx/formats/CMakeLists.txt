dosx_library(formats dosx_abi)
