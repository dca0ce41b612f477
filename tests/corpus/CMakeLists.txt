dosx_program_tests(corpus)
