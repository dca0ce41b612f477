dosx_tests(thunks dosx_abi)
