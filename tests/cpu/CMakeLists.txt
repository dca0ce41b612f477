dosx_tests(cpu cpu_comparison)
if(NOT WIN32)
  target_link_libraries(cpu_tests PRIVATE unicorn)
endif()
