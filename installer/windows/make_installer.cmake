# Run by CPack's external generator, with the installed tree in CPACK_TEMPORARY_DIRECTORY.
set(files ${CPACK_TEMPORARY_DIRECTORY})
file(GLOB_RECURSE installed LIST_DIRECTORIES true RELATIVE ${files} ${files}/*)
list(SORT installed ORDER DESCENDING)
set(removals)
foreach(name ${installed})
  string(REPLACE "/" "\\" windows_name ${name})
  if(IS_DIRECTORY ${files}/${name})
    string(APPEND removals "RMDir \"$INSTDIR\\${windows_name}\"\n")
  else()
    string(APPEND removals "Delete \"$INSTDIR\\${windows_name}\"\n")
  endif()
endforeach()
file(WRITE ${CPACK_TOPLEVEL_DIRECTORY}/removals.nsh "${removals}")

set(output ${CPACK_TOPLEVEL_DIRECTORY}/${CPACK_PACKAGE_FILE_NAME}-setup.exe)
execute_process(COMMAND_ERROR_IS_FATAL ANY COMMAND makensis -V2 -WX
  -DVERSION=${CPACK_PACKAGE_VERSION} -DFILES=${files} -DICON=${CPACK_DOSX_ICON} -DOUTPUT=${output}
  -DREMOVALS=${CPACK_TOPLEVEL_DIRECTORY}/removals.nsh ${CMAKE_CURRENT_LIST_DIR}/dosx.nsi)
set(CPACK_EXTERNAL_BUILT_PACKAGES ${output})
