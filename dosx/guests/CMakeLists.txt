dosx_guests(bundled_guests ${CMAKE_CURRENT_BINARY_DIR}/programs)
add_custom_command(OUTPUT bundled.cpp
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=bundled.cpp "-DFILES=${bundled_guests_programs}"
          -P ${PROJECT_SOURCE_DIR}/cmake/bundle.cmake
  DEPENDS ${bundled_guests_programs} ${PROJECT_SOURCE_DIR}/cmake/bundle.cmake VERBATIM)
add_library(dosx_bundled STATIC bundled.cpp)
target_link_libraries(dosx_bundled PUBLIC dosx_options)
set_target_properties(dosx_bundled PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
set_property(GLOBAL APPEND PROPERTY dosx_objects $<TARGET_OBJECTS:dosx_bundled>)
