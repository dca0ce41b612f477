foreach(folder platform memory cpu pc frontend dos dpmi windows app)
  add_subdirectory(${folder})
endforeach()
