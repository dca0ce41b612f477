#pragma once

#include <deque>
#include <functional>
#include <initializer_list>

#include "dosx/memory/address_space.h"

namespace dosx::pc {

// Guest code in the system ROM through which guests reach host services. Successive additions
// are consecutive, so host calls and instructions can be strung into a routine.
class Stubs {
 public:
  using Handler = std::function<void()>;

  static constexpr uint16_t segment = 0xF000;

  explicit Stubs(memory::AddressSpace& memory) : memory_(memory) {}

  // Where the next addition will go.
  RealPtr next() const { return RealPtr::at(segment, next_offset_); }
  RealPtr add_code(std::span<const uint8_t> code);
  RealPtr add_code(std::initializer_list<uint8_t> code) { return add_code(std::span(code)); }
  // `handler` runs with IP past the host call.
  RealPtr add_host_call(Handler handler);

  // Runs the handler, unless the guest made the host call up somewhere else.
  bool dispatch(uint16_t number, Linear address) const;

 private:
  struct HostCall {
    Linear address;
    Handler handler;
  };

  memory::AddressSpace& memory_;
  std::deque<HostCall> host_calls_;  // A running handler may add more.
  uint16_t next_offset_ = 0x0100;
};

}  // namespace dosx::pc
