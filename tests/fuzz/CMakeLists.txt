if(WIN32)
  return()
endif()

# The targets are a library, so that every build can try them on their seeds.
dosx_units(sources)
add_library(fuzz_targets STATIC ${sources})
target_link_libraries(fuzz_targets PUBLIC dosx_app cpu_comparison test_files)
target_precompile_headers(fuzz_targets REUSE_FROM common_pch)
add_dependencies(fuzz_targets guests examples)

add_library(fuzz_entry OBJECT main.cpp)
target_link_libraries(fuzz_entry PUBLIC fuzz_targets)
target_precompile_headers(fuzz_entry REUSE_FROM common_pch)
if(DOSX_FUZZ)
  add_executable(fuzz)
  target_link_libraries(fuzz PRIVATE fuzz_entry)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
endif()
