dosx_library(dpmi dosx_dos)
target_compile_definitions(dosx_dpmi PRIVATE
  DOSX_VERSION_MAJOR=${PROJECT_VERSION_MAJOR} DOSX_VERSION_MINOR=${PROJECT_VERSION_MINOR})
