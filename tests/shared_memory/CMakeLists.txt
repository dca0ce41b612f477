dosx_tests(shared_memory dosx_dpmi)

add_executable(group_member main.cpp)
target_link_libraries(group_member PRIVATE dosx_dpmi)
add_dependencies(shared_memory_tests group_member)
target_compile_definitions(shared_memory_tests PRIVATE DOSX_BINARY_DIR="${PROJECT_BINARY_DIR}")
