# What is installed, and the packages made of it. The component "library" is in no package.
cmake_path(GET PROJECT_BINARY_DIR PARENT_PATH builds)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME program)

if(WIN32)
  set(data .)
  set(documents .)
  install(TARGETS dosx dosxw DESTINATION .)
else()
  set(data share/dosx)
  set(documents share/doc/dosx)
  install(TARGETS dosx DESTINATION bin)
  # For `dosx setup wine` and `dosx setup otvdm`.
  install(FILES ${builds}/windows/bin/dosx.exe DESTINATION lib/dosx OPTIONAL)
  install(FILES debian/dosx.1 DESTINATION share/man/man1)
  install(FILES debian/completion.bash DESTINATION share/bash-completion/completions RENAME dosx)
endif()
install(FILES ../config/dosx.schema.json DESTINATION ${data})
install(DIRECTORY ../config/examples DESTINATION ${data})
install(FILES ${PROJECT_BINARY_DIR}/examples/hostinfo.com DESTINATION ${data}/examples)
install(FILES ../README.md ../LICENSE ../CONTRIBUTING.md DESTINATION ${documents})
install(DIRECTORY ../docs DESTINATION ${documents})

# The notices of what is linked in, as Debian ships them.
foreach(package libcli11-dev libfmt-dev libstb-dev libxbyak-dev nlohmann-json3-dev gcc-12-base
        gcc-mingw-w64-base mingw-w64-common)
  install(FILES /usr/share/doc/${package}/copyright DESTINATION ${documents}/licences
          RENAME ${package}.txt OPTIONAL)
endforeach()

set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packaging)
set(CPACK_INSTALL_CMAKE_PROJECTS ${PROJECT_BINARY_DIR} dosx program /)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
if(WIN32)
  set(CPACK_GENERATOR ZIP External)
  set(CPACK_PACKAGE_FILE_NAME dosx-${PROJECT_VERSION}-win64)
  # CPack's own NSIS template can neither install for one user nor edit a long PATH.
  set(CPACK_EXTERNAL_PACKAGE_SCRIPT ${CMAKE_CURRENT_SOURCE_DIR}/windows/make_installer.cmake)
  set(CPACK_EXTERNAL_ENABLE_STAGING ON)
  set(CPACK_DOSX_ICON ${CMAKE_CURRENT_BINARY_DIR}/windows/dosx.ico)
else()
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The dosx project")
  set(CPACK_PACKAGE_DESCRIPTION
      "Runs Windows 3.x in standard mode, and DOS-extended programs as native commands.")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION otherosfs)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libsdl2-2.0-0)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS wine)
endif()
include(CPack)
