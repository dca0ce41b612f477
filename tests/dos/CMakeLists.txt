dosx_tests(dos dosx_dos)
