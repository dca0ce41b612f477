dosx_library(app dosx_windows dosx_desktop dosx_frontend)

add_executable(dosx main.cpp)
target_link_libraries(dosx PRIVATE dosx_app dosx_installer)
