dosx_tests(cpu dosx_cpu)
if(NOT WIN32)
  target_link_libraries(cpu_tests PRIVATE unicorn)
endif()
