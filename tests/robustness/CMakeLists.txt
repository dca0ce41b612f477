dosx_tests(robustness dosx_app dosx_installer $<TARGET_NAME_IF_EXISTS:fuzz_targets>)
