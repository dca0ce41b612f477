dosx_library(installer dosx_krnl16)

if(WIN32)
  add_executable(dosxw WIN32 launcher/main.cpp)
  target_link_libraries(dosxw PRIVATE dosx_platform)

  enable_language(RC)
  dosx_guests(icon ${CMAKE_CURRENT_BINARY_DIR})
  configure_file(windows/dosx.rc.in dosx.rc)
  set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/dosx.rc PROPERTIES OBJECT_DEPENDS
    "${CMAKE_CURRENT_BINARY_DIR}/windows/dosx.ico;${CMAKE_CURRENT_SOURCE_DIR}/windows/dosx.manifest")
  add_library(dosx_resources OBJECT ${CMAKE_CURRENT_BINARY_DIR}/dosx.rc)
  add_dependencies(dosx_resources icon)
  set_target_properties(dosx_resources PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  target_link_libraries(dosxw PRIVATE dosx_resources)
  target_link_libraries(dosx PRIVATE dosx_resources)
endif()

include(packages.cmake)
