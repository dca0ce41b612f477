dosx_tests(dpmi dosx_app)
