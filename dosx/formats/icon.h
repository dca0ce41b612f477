#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace dosx::formats {

// The resource number of the member of a group that suits the screen best, or 0.
uint16_t best_of_group(std::string_view group, bool is_icon);

// An icon or a cursor, lengthened to all that its header can claim. Empty if that makes no sense.
std::optional<std::string> padded_picture(std::string_view resource, bool is_icon);

}  // namespace dosx::formats
