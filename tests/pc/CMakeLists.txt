dosx_tests(pc dosx_frontend)
