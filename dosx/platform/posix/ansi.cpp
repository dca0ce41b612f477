#include "dosx/platform/ansi.h"

namespace dosx::platform {

uint16_t ansi_code_page_number() { return 1252; }
std::optional<AnsiCodePage> read_code_page(uint16_t /*number*/) { return std::nullopt; }

}  // namespace dosx::platform
