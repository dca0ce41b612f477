dosx_library(app dosx_windows)
set_source_files_properties(options.cpp PROPERTIES
  COMPILE_DEFINITIONS DOSX_VERSION="${PROJECT_VERSION}")

add_executable(dosx main.cpp)
target_link_libraries(dosx PRIVATE dosx_app)
