find_program(NASM nasm REQUIRED)

# Assembles each NAME.EXT.asm under the current folder to `output`/NAME.EXT, keeping subfolders.
# NAME.width.asm becomes NAME16.com and NAME32.com, with WIDTH defined as the number.
function(dosx_guests target output)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.asm)
  file(GLOB_RECURSE includes CONFIGURE_DEPENDS *.inc ${PROJECT_SOURCE_DIR}/dosx/guests/*.inc)
  set(programs)
  macro(assemble program)
    add_custom_command(OUTPUT ${program}
      COMMAND ${NASM} -f bin -Werror -I ${CMAKE_CURRENT_SOURCE_DIR}/ -I ${PROJECT_SOURCE_DIR}/
              ${ARGN} -o ${program} ${CMAKE_CURRENT_SOURCE_DIR}/${source}
      DEPENDS ${source} ${includes} VERBATIM)
    list(APPEND programs ${program})
  endmacro()
  foreach(source ${sources})
    string(REGEX REPLACE "(\\.width)?\\.asm$" "" name ${output}/${source})
    cmake_path(GET name PARENT_PATH folder)
    file(MAKE_DIRECTORY ${folder})
    if(source MATCHES "\\.width\\.asm$")
      assemble(${name}16.com -DWIDTH=16)
      assemble(${name}32.com -DWIDTH=32)
    else()
      assemble(${name})
    endif()
  endforeach()
  add_custom_target(${target} ALL DEPENDS ${programs})
  set(${target}_programs ${programs} PARENT_SCOPE)
endfunction()
