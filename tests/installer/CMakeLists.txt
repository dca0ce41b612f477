dosx_tests(installer dosx_installer)
