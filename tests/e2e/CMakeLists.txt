dosx_program_tests(e2e)
