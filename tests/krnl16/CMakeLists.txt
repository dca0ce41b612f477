dosx_tests(krnl16 dosx_app)
