# The compiler is run as a test, so that only testing needs Wine's headers.
if(NOT WIN32)
  add_test(NAME wine_headers COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -fsyntax-only
           -I ${PROJECT_SOURCE_DIR} -idirafter /usr/include/wine/wine/windows
           -idirafter /usr/include/wine/windows ${CMAKE_CURRENT_SOURCE_DIR}/layouts.cpp)
endif()
