#include "dosx/pc/ports.h"

namespace dosx::pc {

void Ports::attach(uint16_t first, uint16_t count, Reader reader, Writer writer) {
  attachments_.push_back({std::move(reader), std::move(writer)});
  for (uint16_t i = 0; i < count; ++i) {
    owners_.at(first + i) = static_cast<uint8_t>(attachments_.size());
  }
}

const Ports::Attachment* Ports::find(uint32_t port) const {
  if (port >= owners_.size() || owners_[port] == 0) return nullptr;
  return &attachments_[owners_[port] - 1];
}

uint32_t Ports::in(uint16_t port, cpu::Width width) {
  ++accesses_;
  uint32_t value = 0;
  for (uint32_t i = 0; i < static_cast<uint32_t>(width); ++i) {
    const Attachment* device = find(port + i);
    const uint32_t byte = device != nullptr ? device->reader(low_word(port + i)) : 0xFF;
    value |= byte << 8 * i;
  }
  return value;
}

void Ports::out(uint16_t port, cpu::Width width, uint32_t value) {
  ++accesses_;
  for (uint32_t i = 0; i < static_cast<uint32_t>(width); ++i) {
    if (const Attachment* device = find(port + i)) {
      device->writer(low_word(port + i), low_byte(value >> 8 * i));
    }
  }
}

}  // namespace dosx::pc
