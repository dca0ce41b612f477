add_subdirectory(desktop)

# Every other folder calls Win32.
if(WIN32)
  add_subdirectory(common)
  foreach(module gdi user commdlg libraries)
    add_subdirectory(${module})
    target_link_libraries(dosx_desktop PUBLIC dosx_${module})
  endforeach()
endif()
