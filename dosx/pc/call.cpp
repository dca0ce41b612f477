#include "dosx/pc/call.h"

#include <fmt/core.h>

#include "dosx/pc/register_names.h"

namespace dosx::pc {
namespace {

template <typename Reg, typename Value>
void note_once(std::string& list, Reg reg, Value value) {
  const std::string item = fmt::format(" {}={:0{}X}", name_of(reg), value, 2 * sizeof(value));
  if (list.find(item) == std::string::npos) list += item;
}

}  // namespace

uint16_t Call::get(cpu::Seg seg) {
  const uint16_t value = machine.cpu.segment(seg);
  if (tracing_) note(arguments_, seg, value);
  return value;
}

RealPtr Call::real_pointer(cpu::Seg seg, cpu::Reg16 offset) {
  const uint16_t segment = get(seg);
  return RealPtr::at(segment, get(offset));
}

std::string Call::real_string(cpu::Seg seg, cpu::Reg16 offset, uint32_t limit, char terminator) {
  const RealPtr start = RealPtr::at(machine.cpu.segment(seg), registers_.get(offset));
  std::string text = machine.memory.read_string(start.linear(), limit, terminator);
  note_text(text);
  return text;
}

void Call::note_text(std::string_view text) {
  // Any path fits. A string that lacks its end would make a line of 256 KiB.
  constexpr size_t longest_traced = 300;
  if (!tracing_) return;
  arguments_ += ' ' + pc::quoted(text.substr(0, longest_traced));
  if (text.size() > longest_traced) arguments_ += "...";
}

void Call::set(cpu::Seg seg, uint16_t value) {
  machine.cpu.load_segment(seg, value);
  if (tracing_) note(results_, seg, value);
}

void Call::set_heading(uint8_t vector, uint16_t function, std::string_view text) {
  heading_ = fmt::format("{:02X}/{:0{}X} {}", vector, function,
                         function > 0xFF || vector == 0x31 ? 4 : 2, text);
}

void Call::emit_trace() const noexcept {
  if (heading_.empty()) return;
  machine.log.trace(channel_, heading_ + arguments_ + (results_.empty() ? "" : " ->") + results_);
}

void Call::note(std::string& list, cpu::Reg8 reg, uint8_t value) { note_once(list, reg, value); }
void Call::note(std::string& list, cpu::Reg16 reg, uint16_t value) { note_once(list, reg, value); }
void Call::note(std::string& list, cpu::Reg32 reg, uint32_t value) { note_once(list, reg, value); }
void Call::note(std::string& list, cpu::Seg seg, uint16_t value) { note_once(list, seg, value); }

}  // namespace dosx::pc
