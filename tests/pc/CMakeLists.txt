dosx_tests(pc dosx_pc)
