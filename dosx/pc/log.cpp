#include "dosx/pc/log.h"

#include <fmt/core.h>

#include "dosx/platform/printable.h"

namespace dosx::pc {

std::string quoted(std::string_view guest_text) {
  std::string text = "\"";
  for (const char character : guest_text) {
    if (character >= ' ' && character <= '~') {
      text += character;
    } else {
      text += fmt::format("\\x{:02X}", static_cast<uint8_t>(character));
    }
  }
  return text + '"';
}

void Log::trace(Channel channel, std::string_view text) const {
  if (!is_tracing(channel)) return;
  sink_(fmt::format("{}: {}", channel_names[static_cast<size_t>(channel)],
                    platform::printable(text)));
}

void Log::notice(const std::string& text) {
  // A guest that tries every function number must not flood the user or grow the set.
  constexpr size_t most_notices = 100;
  if (noticed_.size() < most_notices && noticed_.insert(text).second) {
    sink_("dosx: " + platform::printable_lines(text));
  }
}

void Log::missing(std::string_view service) { notice(fmt::format("{} is not supported", service)); }

}  // namespace dosx::pc
