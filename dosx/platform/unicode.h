#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace dosx::platform {

// An unpaired surrogate is encoded like any other code point, so that nothing is lost.
std::string utf16_to_utf8(std::u16string_view text);
// The reverse. Each byte that is part of no sequence becomes U+FFFD.
std::u16string utf8_to_utf16(std::string_view text);

// The offset of the first byte that strict UTF-8 does not allow.
std::optional<size_t> find_invalid_utf8(std::string_view text);

}  // namespace dosx::platform
