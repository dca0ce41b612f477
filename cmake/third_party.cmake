# Debian's header-only libraries serve both targets. They are linked into a folder of their own,
# because /usr/include would hand MinGW the C library of Linux.
set(third_party_dir ${PROJECT_BINARY_DIR}/third_party)
file(MAKE_DIRECTORY ${third_party_dir})
foreach(library CLI fmt nlohmann stb xbyak)
  if(NOT IS_DIRECTORY /usr/include/${library})
    message(FATAL_ERROR "/usr/include/${library} is missing; ./dev build installs it")
  endif()
  file(CREATE_LINK /usr/include/${library} ${third_party_dir}/${library} SYMBOLIC)
endforeach()

# Debian has no MinGW build of fmt, and its header-only mode costs seconds in every file.
file(CONFIGURE OUTPUT ${third_party_dir}/fmt.cpp CONTENT [[
#include <fmt/format-inl.h>
namespace fmt::detail {
template auto thousands_sep_impl(locale_ref) -> thousands_sep_result<char>;
template auto decimal_point_impl(locale_ref) -> char;
template auto dragonbox::to_decimal(float) noexcept -> dragonbox::decimal_fp<float>;
template auto dragonbox::to_decimal(double) noexcept -> dragonbox::decimal_fp<double>;
template void vformat_to(buffer<char>&, string_view,
                         basic_format_args<FMT_BUFFER_CONTEXT(char)>, locale_ref);
}
]])
add_library(third_party STATIC ${third_party_dir}/fmt.cpp)
target_include_directories(third_party SYSTEM PUBLIC ${third_party_dir})
set_target_properties(third_party PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
