foreach(folder platform memory cpu pc dos dpmi windows app)
  add_subdirectory(${folder})
endforeach()
