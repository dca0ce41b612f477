option(DOSX_SANITIZE "Build with ASan and UBSan, which needs Clang" OFF)
option(DOSX_FUZZ "Also build the fuzzer" OFF)
if(NOT DOSX_SANITIZE)
  return()
endif()

# The check of function types reads the bytes before a function, which generated code lacks.
# The other two that are left out are slow, and find little that ASan does not.
set(sanitizers -fsanitize=address,undefined -fno-sanitize=function,vptr,object-size
  -fno-sanitize-recover=all)
add_compile_options(${sanitizers} -gline-tables-only)
add_link_options(${sanitizers})
# ASan cannot see an index that leaves an array but stays within its object.
add_compile_definitions(DOSX_SANITIZE _GLIBCXX_ASSERTIONS)

# The tests take longer to optimise than to run. Fuzzers run for long.
if(DOSX_FUZZ)
  # Without -fsanitize=fuzzer's tracing of comparisons, most of which would be UBSan's own.
  set(CMAKE_CXX_FLAGS_RELEASE
    "-O2 -fno-omit-frame-pointer -fsanitize-coverage=inline-8bit-counters,pc-table")
else()
  set(CMAKE_CXX_FLAGS_RELEASE "-O0")
endif()
