dosx_tests(config dosx_app)
