#pragma once

#include <string>
#include <string_view>

#include "config/value.h"

namespace dosx::config {

// Throws a Mistake. A file with nothing but comments is an empty object.
Value read_json(std::string_view saved_bytes);

// Indented, with a final line feed, and in a form that read_json accepts.
std::string write_json(const Value& value);

}  // namespace dosx::config
