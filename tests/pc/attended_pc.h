#pragma once

#include <deque>

#include "dosx/frontend/frontend.h"
#include "tests/pc/bare_pc.h"

namespace dosx::test {

template <typename T>
std::optional<T> take_first(std::deque<T>& queue) {
  if (queue.empty()) return std::nullopt;
  const T first = queue.front();
  queue.pop_front();
  return first;
}

// A bare machine with a front end, whose hosts the test supplies.
class AttendedPc : public BarePc {
 protected:
  frontend::Frontend::Hosts hosts() {
    return {streams, [this](std::string_view text) { errors += text; }};
  }
  // Writes to the text screen as a program does that goes round the BIOS.
  void draw(uint32_t column, uint32_t row, std::string_view text, uint8_t attribute = 0x07) {
    Linear address{0xB8000 + (row * 80 + column) * 2};
    for (const char character : text) {
      machine.memory.write(address, pc::Cell{static_cast<uint8_t>(character), attribute});
      address = address + 2;
    }
  }
  uint16_t read_key() { return interrupt(0x16, {0x1000}, 1s) ? get(ax) : 0xFFFF; }

  platform::MemoryStreams streams;
  std::string errors;
};

}  // namespace dosx::test
