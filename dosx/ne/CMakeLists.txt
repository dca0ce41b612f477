dosx_library(ne dosx_dos)
