dosx_tests(memory dosx_memory)
