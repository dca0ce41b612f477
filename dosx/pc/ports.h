#pragma once

#include <array>
#include <functional>
#include <vector>

#include "dosx/cpu/cpu.h"

namespace dosx::pc {

// The ISA bus: wider accesses reach devices a byte at a time, and an empty port reads FFh.
class Ports final : public cpu::PortBus {
 public:
  using Reader = std::function<uint8_t(uint16_t port)>;
  using Writer = std::function<void(uint16_t port, uint8_t value)>;

  void attach(uint16_t first, uint16_t count, Reader reader, Writer writer);

  uint32_t in(uint16_t port, cpu::Width width) override;
  void out(uint16_t port, cpu::Width width, uint32_t value) override;
  uint64_t accesses() const { return accesses_; }

 private:
  struct Attachment {
    Reader reader;
    Writer writer;
  };

  const Attachment* find(uint32_t port) const;

  uint64_t accesses_ = 0;
  std::vector<Attachment> attachments_;
  std::array<uint8_t, 0x400> owners_{};  // One more than an index in attachments_, or 0.
};

}  // namespace dosx::pc
