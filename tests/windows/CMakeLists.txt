dosx_tests(windows dosx_app)
