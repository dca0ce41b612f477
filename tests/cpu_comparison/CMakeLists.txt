# For the CPU's tests and for its fuzzer.
dosx_units(sources)
add_library(cpu_comparison STATIC ${sources})
target_link_libraries(cpu_comparison PUBLIC dosx_cpu)
target_precompile_headers(cpu_comparison REUSE_FROM common_pch)
