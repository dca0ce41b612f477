cmake_minimum_required(VERSION 3.25)
project(dosx VERSION 0.1.0 LANGUAGES CXX DESCRIPTION "DPMI host for Windows 3.x and DOS programs")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

configure_file(cmake/version.h.in generated/dosx_version.h)
include(cmake/sanitizers.cmake)
include(cmake/third_party.cmake)
include(cmake/targets.cmake)
include(cmake/guests.cmake)
option(BUILD_TESTING "Build the tests" ON)
enable_testing()

add_subdirectory(config)
add_subdirectory(dosx)
add_subdirectory(thunks)
add_subdirectory(krnl16)
add_subdirectory(examples)
add_subdirectory(installer)
add_subdirectory(dosx/embed)

file(GLOB_RECURSE layered_sources CONFIGURE_DEPENDS config/*.cpp config/*.h dosx/*.cpp dosx/*.h
  installer/*.cpp installer/*.h krnl16/*.cpp krnl16/*.h thunks/*.cpp thunks/*.h)
add_custom_command(OUTPUT layers.checked
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -P ${PROJECT_SOURCE_DIR}/cmake/layers.cmake
  COMMAND ${CMAKE_COMMAND} -E touch layers.checked
  DEPENDS ${layered_sources} cmake/layers.cmake VERBATIM)
add_custom_target(layers DEPENDS layers.checked)
add_dependencies(dosx layers)

# All that is installed.
add_custom_target(product DEPENDS dosx dosx_whole examples $<TARGET_NAME_IF_EXISTS:dosxw>)
if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
