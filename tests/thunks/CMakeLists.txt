dosx_tests(thunks dosx_abi dosx_formats dosx_app)
