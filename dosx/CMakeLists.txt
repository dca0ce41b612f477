foreach(folder platform memory cpu pc frontend dos dpmi ne guests windows app)
  add_subdirectory(${folder})
endforeach()
