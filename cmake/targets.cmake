add_library(dosx_options INTERFACE)
target_include_directories(dosx_options INTERFACE
  ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/generated)
target_compile_options(dosx_options INTERFACE
  -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wold-style-cast -Wnon-virtual-dtor
  -Wimplicit-fallthrough -Wno-missing-field-initializers -Werror
  $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>
  # To GCC this is not part of -Wconversion in C++.
  $<$<CXX_COMPILER_ID:Clang>:-Wno-sign-conversion>)
target_link_libraries(dosx_options INTERFACE third_party)
if(WIN32)
  target_compile_definitions(dosx_options INTERFACE NOMINMAX WIN32_LEAN_AND_MEAN UNICODE)
  target_link_options(dosx_options INTERFACE -static)
elseif(DOSX_SANITIZE)
  target_link_options(dosx_options INTERFACE -fuse-ld=lld)
  # Clang calls it for the std::atomic of a structure.
  target_link_libraries(dosx_options INTERFACE atomic)
else()
  # Loading libstdc++ would take a large share of a short run.
  target_link_options(dosx_options INTERFACE -static-libstdc++ -static-libgcc -fuse-ld=lld)
endif()

set(common_headers <algorithm> <array> <chrono> <cstdint> <filesystem> <functional> <map> <memory>
  <optional> <span> <string> <unordered_map> <variant> <vector> <fmt/core.h>)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/empty.cpp CONTENT "")
add_library(common_pch OBJECT ${PROJECT_BINARY_DIR}/empty.cpp)
target_link_libraries(common_pch PRIVATE dosx_options)
target_precompile_headers(common_pch PRIVATE ${common_headers})
set_target_properties(common_pch PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

# Sets `out` to the sources under `folder`, less those of the other operating system.
function(dosx_sources out folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(WIN32)
    list(FILTER sources EXCLUDE REGEX "/posix/[^/]*$")
  else()
    list(FILTER sources EXCLUDE REGEX "/win32/[^/]*$")
  endif()
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  set(${out} ${sources} PARENT_SCOPE)
endfunction()

# Most of a file's compile time goes on its headers, so files are compiled several to a unit.
# CMake's own unity builds regroup them, and so rebuild them all, whenever a file is added.
set(DOSX_FILES_PER_UNIT 8 CACHE STRING "About how many source files to compile as one")

# Sets `out` to units that hold the sources of the current folder.
function(dosx_units out)
  dosx_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
  if(DOSX_FILES_PER_UNIT EQUAL 1)
    set(${out} ${sources} PARENT_SCOPE)
    return()
  endif()
  list(LENGTH sources count)
  math(EXPR last_unit "${count} / ${DOSX_FILES_PER_UNIT}")
  foreach(source ${sources})
    # By its name's hash, so that a new file does not move the others.
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MD5 hash ${source})
    string(SUBSTRING ${hash} 0 6 hash)
    math(EXPR unit "0x${hash} % (${last_unit} + 1)")
    string(APPEND unit_text_${unit} "#include \"${source}\"\n")
  endforeach()
  set(units)
  foreach(unit RANGE ${last_unit})
    file(CONFIGURE OUTPUT unit_${unit}.cpp CONTENT "${unit_text_${unit}}")
    list(APPEND units ${CMAKE_CURRENT_BINARY_DIR}/unit_${unit}.cpp)
  endforeach()
  set(${out} ${units} PARENT_SCOPE)
endfunction()

# Makes the library dosx_NAME of the current folder. Further arguments are what it links.
function(dosx_library name)
  dosx_units(sources)
  add_library(dosx_${name} STATIC ${sources})
  target_link_libraries(dosx_${name} PUBLIC dosx_options ${ARGN})
  target_precompile_headers(dosx_${name} REUSE_FROM common_pch)
  set_property(GLOBAL APPEND PROPERTY dosx_objects $<TARGET_OBJECTS:dosx_${name}>)
endfunction()
