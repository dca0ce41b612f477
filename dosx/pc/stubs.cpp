#include "dosx/pc/stubs.h"

#include <stdexcept>

#include "dosx/cpu/cpu.h"

namespace dosx::pc {

RealPtr Stubs::add_code(std::span<const uint8_t> code) {
  // Programs expect the IBM BIOS's tables and entry points at fixed offsets from here up.
  constexpr uint16_t fixed_area = 0xE000;
  if (next_offset_ + code.size() > fixed_area) throw std::length_error("the system ROM is full");
  const RealPtr start = next();
  memory_.burn(start.linear(), code);
  next_offset_ += static_cast<uint16_t>(code.size());
  return start;
}

RealPtr Stubs::add_host_call(Handler handler) {
  const auto number = static_cast<uint16_t>(host_calls_.size());
  const RealPtr start = add_code(
      {cpu::host_call_opcode[0], cpu::host_call_opcode[1], low_byte(number), high_byte(number)});
  host_calls_.push_back({start.linear(), std::move(handler)});
  return start;
}

bool Stubs::dispatch(uint16_t number, Linear address) const {
  if (number >= host_calls_.size() || host_calls_[number].address != address) return false;
  host_calls_[number].handler();
  return true;
}

}  // namespace dosx::pc
