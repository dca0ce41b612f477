#pragma once

#include "thunks/common/guest_memory.h"

namespace dosx::thunks::user {

// Data on the guest's stack for the length of a callback. Windows 3.1 has it there too, and
// programs reach it with near pointers.
class StackSpace {
 public:
  explicit StackSpace(Kernel& kernel) : kernel_(kernel) {}
  ~StackSpace() {
    // After Throw() the stack pointer is the guest's own business.
    if (std::uncaught_exceptions() == exceptions_) kernel_.registers().set(cpu::Reg16::sp, top_);
  }
  StackSpace(const StackSpace&) = delete;
  StackSpace& operator=(const StackSpace&) = delete;

  template <typename T>
  Far push(const T& value) {
    return push_bytes(bytes_of(value));
  }
  Far push_text(std::string_view text) {
    constexpr size_t longest = 255;
    return push_bytes(std::string(text.substr(0, longest)) + '\0');
  }

 private:
  Far push_bytes(std::string_view bytes) {
    const size_t below = kernel_.registers().get(cpu::Reg16::sp) - bytes.size();
    const Far place{static_cast<uint16_t>(below & ~size_t{1}),
                    {kernel_.machine.cpu.segment(cpu::Seg::ss)}};
    kernel_.at(place).write(bytes);
    kernel_.registers().set(cpu::Reg16::sp, place.offset);
    return place;
  }

  Kernel& kernel_;
  uint16_t top_ = kernel_.registers().get(cpu::Reg16::sp);
  int exceptions_ = std::uncaught_exceptions();
};

}  // namespace dosx::thunks::user
