#pragma once

#include <string>

#include "dosx/abi/far_ptr.h"

namespace dosx::abi {

enum class Convention : uint8_t {
  left_to_right,  // Pascal: the callee pops.
  right_to_left,  // C: the caller pops.
};

// What the guest knows a host function by, and how it calls it.
struct Prototype {
  uint16_t ordinal = 0;
  std::string_view name;
  Convention convention = Convention::left_to_right;
  uint16_t argument_bytes = 0;

  uint16_t popped() const { return convention == Convention::left_to_right ? argument_bytes : 0; }
};

// One far call of a host function. The trace line is made of whatever passes through.
class Frame {
 public:
  Frame(pc::Machine& caller, std::string_view module, const Prototype& prototype);
  ~Frame();
  Frame(const Frame&) = delete;
  Frame& operator=(const Frame&) = delete;

  pc::Machine& machine;

  // Each takes the next argument, in the order of the declaration.
  uint16_t take_word();
  uint32_t take_dword();
  Bytes take_pointer();
  Text take_text();
  uint16_t take_register(cpu::Reg16 reg);
  // Of a C function: what follows its named arguments.
  Bytes take_rest() const { return stack(cursor_); }
  Far return_address() const;

  void give(uint16_t result);
  void give(uint32_t result);

 private:
  Bytes stack(uint16_t offset) const;
  Bytes next(uint16_t size);
  void note(std::string_view argument);
  void emit_trace() const noexcept;

  std::string_view module_;
  const Prototype& prototype_;
  uint16_t cursor_;
  bool tracing_;
  std::string arguments_;
  std::string result_;
};

}  // namespace dosx::abi
