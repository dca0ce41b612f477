dosx_guests(examples ${PROJECT_BINARY_DIR}/examples)
