dosx_guests(guests ${PROJECT_BINARY_DIR}/guests)
