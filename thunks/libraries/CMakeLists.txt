dosx_library(libraries dosx_user)
