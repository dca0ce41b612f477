#include "dosx/frontend/piped_keys.h"

#include <utility>

#include "dosx/pc/bios/keyboard_bios.h"

namespace dosx::frontend {

PipedKeys::PipedKeys(pc::Machine& machine, pc::Board& board, platform::Streams& streams)
    : log_(machine.log), board_(board), streams_(streams) {
  machine.attach(*this);
}

platform::Duration PipedKeys::advance(platform::Duration now) {
  // A waiting guest asks again at each timer tick.
  constexpr uint32_t patience = 36;
  const uint64_t reads = board_.keyboard_bios().vain_reads();
  if (!active_ || std::exchange(reads_, reads) == reads || board_.keyboard().backlog() != 0 ||
      !board_.keyboard_bios().is_empty()) {
    return platform::Duration::max();
  }
  uint8_t byte = 0;
  const std::optional<size_t> count = streams_.read({&byte, 1}, {});
  if (count == 1) {
    const bool ends_pair = std::exchange(previous_, byte) == '\r' && byte == '\n';
    if (!ends_pair) board_.keyboard().type(pc::events_for(byte == '\n' ? uint8_t{'\r'} : byte));
    return now;
  }
  if (count == 0 && ++unanswered_ == patience) {
    log_.notice("the program waits for a key, but there is no terminal; --script can supply keys");
  }
  return platform::Duration::max();
}

}  // namespace dosx::frontend
