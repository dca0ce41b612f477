find_program(NASM nasm REQUIRED)

# Assembles each NAME.EXT.asm under the current folder to `output`/NAME.EXT, keeping subfolders.
function(dosx_guests target output)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.asm)
  file(GLOB_RECURSE includes CONFIGURE_DEPENDS *.inc)
  set(programs)
  foreach(source ${sources})
    string(REGEX REPLACE "\\.asm$" "" program ${output}/${source})
    cmake_path(GET program PARENT_PATH folder)
    file(MAKE_DIRECTORY ${folder})
    add_custom_command(OUTPUT ${program}
      COMMAND ${NASM} -f bin -Werror -I ${CMAKE_CURRENT_SOURCE_DIR}/ -o ${program}
              ${CMAKE_CURRENT_SOURCE_DIR}/${source}
      DEPENDS ${source} ${includes} VERBATIM)
    list(APPEND programs ${program})
  endforeach()
  add_custom_target(${target} ALL DEPENDS ${programs})
endfunction()
