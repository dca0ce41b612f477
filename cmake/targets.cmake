add_library(dosx_options INTERFACE)
target_include_directories(dosx_options INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_options(dosx_options INTERFACE
  -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wold-style-cast -Wnon-virtual-dtor
  -Wimplicit-fallthrough -Wno-missing-field-initializers -Werror)
target_link_libraries(dosx_options INTERFACE third_party)
if(WIN32)
  target_compile_definitions(dosx_options INTERFACE NOMINMAX WIN32_LEAN_AND_MEAN UNICODE)
  # GNU ld takes minutes over unoptimised test objects. The cross compiler finds lld only by -B.
  find_program(LLD ld.lld REQUIRED)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/linker)
  file(CREATE_LINK ${LLD} ${PROJECT_BINARY_DIR}/linker/ld.lld SYMBOLIC)
  target_link_options(dosx_options INTERFACE -static -B${PROJECT_BINARY_DIR}/linker -fuse-ld=lld)
else()
  # Loading libstdc++ would take a large share of a short run.
  target_link_options(dosx_options INTERFACE -static-libstdc++ -static-libgcc -fuse-ld=lld)
endif()

set(common_headers <algorithm> <array> <chrono> <cstdint> <filesystem> <functional> <map> <memory>
  <optional> <span> <string> <unordered_map> <variant> <vector> <fmt/core.h>)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/empty.cpp CONTENT "")
add_library(dosx_headers OBJECT ${PROJECT_BINARY_DIR}/empty.cpp)
target_link_libraries(dosx_headers PRIVATE dosx_options)
target_precompile_headers(dosx_headers PRIVATE ${common_headers})
set_target_properties(dosx_headers PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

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

# Makes the library dosx_NAME of the current folder. Further arguments are what it links.
function(dosx_library name)
  dosx_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
  add_library(dosx_${name} STATIC ${PROJECT_BINARY_DIR}/empty.cpp ${sources})
  target_link_libraries(dosx_${name} PUBLIC dosx_options ${ARGN})
  target_precompile_headers(dosx_${name} REUSE_FROM dosx_headers)
endfunction()
