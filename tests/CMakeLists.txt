add_subdirectory(guests)

set(googletest /usr/src/googletest/googletest)
add_library(googletest STATIC ${googletest}/src/gtest-all.cc ${googletest}/src/gtest_main.cc)
target_include_directories(googletest SYSTEM PUBLIC ${googletest}/include PRIVATE ${googletest})
# Tests spend their time in the product's code, so optimising them only slows the build.
target_compile_options(googletest PUBLIC -O0)
set_target_properties(googletest PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

add_library(test_options INTERFACE)
target_link_libraries(test_options INTERFACE googletest dosx_options)

# The fuzzers use this much without GoogleTest.
add_library(test_files STATIC support/files.cpp)
target_link_libraries(test_files PUBLIC dosx_options)
target_compile_definitions(test_files PRIVATE
  DOSX_SOURCE_DIR="${PROJECT_SOURCE_DIR}" DOSX_BINARY_DIR="${PROJECT_BINARY_DIR}")

dosx_sources(sources support)
list(FILTER sources EXCLUDE REGEX "/support/files\\.cpp$")
add_library(test_support STATIC ${sources})
target_link_libraries(test_support PUBLIC test_options test_files)

add_library(test_pch OBJECT ${PROJECT_BINARY_DIR}/empty.cpp)
target_link_libraries(test_pch PRIVATE test_options)
target_precompile_headers(test_pch PRIVATE ${common_headers} <gtest/gtest.h>)
target_precompile_headers(test_support REUSE_FROM test_pch)
set_target_properties(test_pch PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

# Makes the program NAME_tests of the current folder. Further arguments are what it links.
function(dosx_test_program name)
  dosx_units(sources)
  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE test_support ${ARGN})
  target_precompile_headers(${name}_tests REUSE_FROM test_pch)
  add_dependencies(${name}_tests guests)
endfunction()

# The same, run by CTest as one test: a start under Wine costs too much to pay for every case.
function(dosx_tests name)
  dosx_test_program(${name} ${ARGN})
  add_test(NAME ${name} COMMAND ${name}_tests --gtest_brief=1)
endfunction()

# Tests of the built program. They are Linux programs, and drive either target.
function(dosx_program_tests name)
  if(WIN32)
    cmake_path(GET PROJECT_BINARY_DIR PARENT_PATH builds)
    add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -E env DOSX_TARGET=windows
             ${builds}/linux/bin/${name}_tests --gtest_brief=1)
  else()
    dosx_tests(${name} ${ARGN})
    add_dependencies(${name}_tests dosx examples)
  endif()
endfunction()

set(tangle ${CMAKE_CURRENT_BINARY_DIR}/tangle)
file(CONFIGURE OUTPUT ${tangle}/krnl16/a.h CONTENT "#include \"thunks/b.h\"\n")
add_test(NAME layers
  COMMAND ${CMAKE_COMMAND} -DROOT=${tangle} -P ${PROJECT_SOURCE_DIR}/cmake/layers.cmake)
set_tests_properties(layers PROPERTIES PASS_REGULAR_EXPRESSION "krnl16/a.h: .* a later layer")

file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
list(FILTER lists EXCLUDE REGEX "/guests/CMakeLists.txt$")
foreach(list ${lists})
  cmake_path(GET list PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
