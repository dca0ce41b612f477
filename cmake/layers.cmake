# Fails if a source file under ROOT includes a header of a folder that comes later than its own.
cmake_minimum_required(VERSION 3.25)
set(layers dosx/platform config dosx/memory dosx/cpu dosx/pc dosx/frontend dosx/dos dosx/dpmi
  dosx/abi dosx/formats dosx/ne dosx/guests dosx/windows krnl16 thunks installer dosx/app dosx/embed)

set(later ${layers} tests)
foreach(layer ${layers})
  list(POP_FRONT later)
  list(JOIN later "|" forbidden)
  file(GLOB_RECURSE sources RELATIVE ${ROOT} ${ROOT}/${layer}/*.cpp ${ROOT}/${layer}/*.h)
  foreach(source ${sources})
    file(STRINGS ${ROOT}/${source} lines REGEX "^#include \"(${forbidden})/")
    foreach(line ${lines})
      message(SEND_ERROR "${source}: ${line} reaches a later layer")
    endforeach()
  endforeach()
endforeach()
