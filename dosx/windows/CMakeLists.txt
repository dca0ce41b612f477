dosx_library(windows dosx_dpmi dosx_ne dosx_bundled)
