dosx_library(embed dosx_app)

# What is installed is one archive of all the project's objects, and one header.
get_property(objects GLOBAL PROPERTY dosx_objects)
add_library(dosx_whole STATIC ${objects} $<TARGET_OBJECTS:third_party>)
set_target_properties(dosx_whole PROPERTIES OUTPUT_NAME dosx EXPORT_NAME dosx LINKER_LANGUAGE CXX)
target_compile_features(dosx_whole INTERFACE cxx_std_20)
install(TARGETS dosx_whole EXPORT dosx COMPONENT library ARCHIVE DESTINATION lib
        INCLUDES DESTINATION include)
install(FILES dosx.h DESTINATION include COMPONENT library)
install(EXPORT dosx NAMESPACE dosx:: FILE dosx-config.cmake DESTINATION lib/cmake/dosx
        COMPONENT library)
