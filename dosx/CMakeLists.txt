foreach(folder platform memory cpu pc frontend dos dpmi abi formats ne guests windows app)
  add_subdirectory(${folder})
endforeach()
