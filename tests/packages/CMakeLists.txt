dosx_program_tests(packages dosx_dos)
