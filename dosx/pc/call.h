#pragma once

#include <algorithm>
#include <string>

#include "dosx/pc/machine.h"

namespace dosx::pc {

// One guest call of a service. The service takes its arguments and leaves its results through
// this, and the trace line is made of whatever passed through.
class Call {
 public:
  Call(Machine& caller, Channel channel)
      : machine(caller),
        registers_(caller.cpu.registers()),
        channel_(channel),
        tracing_(caller.log.is_tracing(channel)) {
    caller.log.count_call(channel);
  }
  ~Call() {
    if (tracing_) emit_trace();
  }
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  Machine& machine;

  // Heads the trace line. A later, more exact name replaces an earlier one.
  void name(uint8_t vector, uint16_t function, std::string_view text) {
    if (tracing_) set_heading(vector, function, text);
  }

  template <typename Reg>
  auto get(Reg reg) {
    const auto value = registers_.get(reg);
    if (tracing_) note(arguments_, reg, value);
    return value;
  }
  uint16_t get(cpu::Seg seg);
  uint32_t get(cpu::Reg16 high, cpu::Reg16 low) {
    const uint16_t high_half = get(high);
    return make_dword(high_half, get(low));
  }
  RealPtr real_pointer(cpu::Seg seg, cpu::Reg16 offset);
  // The text at a real-mode pointer, at most `limit` bytes of it.
  std::string real_string(cpu::Seg seg, cpu::Reg16 offset, uint32_t limit, char terminator = '\0');
  // Adds text that the service read from guest memory to the trace.
  void note_text(std::string_view text);

  template <typename Reg>
  void set(Reg reg, decltype(cpu::Registers{}.get(reg)) value) {
    registers_.set(reg, value);
    if (tracing_) note(results_, reg, value);
  }
  void set(cpu::Seg seg, uint16_t value);
  void set(cpu::Reg16 high, cpu::Reg16 low, uint32_t value) {
    set(high, high_word(value));
    set(low, low_word(value));
  }
  void set(cpu::Seg seg, cpu::Reg16 offset, RealPtr pointer) {
    set(seg, pointer.segment);
    set(offset, pointer.offset);
  }
  void set_carry(bool on) { set_flag(cpu::flag::carry, on, " CF"); }
  void set_zero(bool on) { set_flag(cpu::flag::zero, on, " ZF"); }

 private:
  void set_flag(uint32_t mask, bool on, std::string_view text) {
    registers_.set_flags(mask, on);
    if (tracing_ && on) results_ += text;
  }
  void set_heading(uint8_t vector, uint16_t function, std::string_view text);
  void emit_trace() const noexcept;
  static void note(std::string& list, cpu::Reg8 reg, uint8_t value);
  static void note(std::string& list, cpu::Reg16 reg, uint16_t value);
  static void note(std::string& list, cpu::Reg32 reg, uint32_t value);
  static void note(std::string& list, cpu::Seg seg, uint16_t value);

  cpu::Registers& registers_;
  Channel channel_;
  bool tracing_;
  std::string heading_;
  std::string arguments_;
  std::string results_;
};

// One line of a table that binds function numbers to services.
template <typename Signature>
struct Service {
  uint16_t function;
  std::string_view name;
  Signature* run;
};

// The entry of `table` for `function`, or null.
template <typename Table>
auto find_service(const Table& table, uint16_t function) {
  const auto found = std::find_if(std::begin(table), std::end(table),
                                  [&](const auto& entry) { return entry.function == function; });
  return found == std::end(table) ? nullptr : &*found;
}

}  // namespace dosx::pc
