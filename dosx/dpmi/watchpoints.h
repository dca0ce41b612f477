#pragma once

#include "dosx/dpmi/client.h"
#include "dosx/dpmi/error.h"

namespace dosx::dpmi {

// The CPU's four debug registers: functions 0B00h to 0B03h. A handle is a register's number.
class Watchpoints {
 public:
  explicit Watchpoints(cpu::Cpu& cpu) : cpu_(cpu) {}

  Result<uint16_t> set(ClientId owner, Linear address, uint8_t size, uint8_t kind);
  Result<void> remove(ClientId owner, uint16_t handle);
  Result<bool> was_hit(ClientId owner, uint16_t handle) const;
  Result<void> clear_hit(ClientId owner, uint16_t handle);
  void release(ClientId owner);

  // `status` is the error code of a debug exception.
  void note_hits(uint32_t status);
  bool any_executes(uint32_t status) const;

 private:
  struct Slot {
    ClientId owner;
    cpu::Watchpoint::Kind kind;
    bool hit = false;
  };

  bool owns(ClientId owner, uint16_t handle) const;

  cpu::Cpu& cpu_;
  std::array<std::optional<Slot>, 4> slots_;
};

}  // namespace dosx::dpmi
