#include "dosx/abi/frame.h"

#include <fmt/core.h>

#include "dosx/pc/register_names.h"

namespace dosx::abi {

Frame::Frame(pc::Machine& caller, std::string_view module, const Prototype& prototype)
    : machine(caller),
      module_(module),
      prototype_(prototype),
      cursor_(sizeof(Far) + prototype.popped()),
      tracing_(caller.log.is_tracing(pc::Channel::api)) {
  caller.log.count_call(pc::Channel::api);
}

Frame::~Frame() {
  if (tracing_) emit_trace();
}

void Frame::emit_trace() const noexcept {
  machine.log.trace(pc::Channel::api,
                    fmt::format("{}.{}({}){}", module_, prototype_.name, arguments_, result_));
}

Bytes Frame::stack(uint16_t offset) const {
  const Far top{machine.cpu.registers().get(cpu::Reg16::sp), {machine.cpu.segment(cpu::Seg::ss)}};
  return {machine, top + offset};
}

Bytes Frame::next(uint16_t size) {
  if (prototype_.convention == Convention::left_to_right) return stack(cursor_ -= size);
  cursor_ += size;
  return stack(cursor_ - size);
}

void Frame::note(std::string_view argument) {
  if (!arguments_.empty()) arguments_ += ", ";
  arguments_ += argument;
}

Far Frame::return_address() const { return stack(0).load<Far>(); }

uint16_t Frame::take_word() {
  const auto value = next(sizeof(uint16_t)).load<uint16_t>();
  if (tracing_) note(fmt::format("{:04X}", value));
  return value;
}

uint32_t Frame::take_dword() {
  const auto value = next(sizeof(uint32_t)).load<uint32_t>();
  if (tracing_) note(fmt::format("{:08X}", value));
  return value;
}

Bytes Frame::take_pointer() {
  const auto address = next(sizeof(Far)).load<Far>();
  if (tracing_) note(fmt::format("{:04X}:{:04X}", address.selector.value, address.offset));
  return {machine, address};
}

Text Frame::take_text() {
  constexpr uint32_t longest_traced = 80;
  const Text text(take_pointer());
  if (tracing_) is_faultless([&] { arguments_ += ' ' + pc::quoted(text.text(longest_traced)); });
  return text;
}

uint16_t Frame::take_register(cpu::Reg16 reg) {
  const uint16_t value = machine.cpu.registers().get(reg);
  if (tracing_) note(fmt::format("{}={:04X}", pc::name_of(reg), value));
  return value;
}

void Frame::give(uint16_t result) {
  machine.cpu.registers().set(cpu::Reg16::ax, result);
  if (tracing_) result_ = fmt::format(" -> {:04X}", result);
}

void Frame::give(uint32_t result) {
  machine.cpu.registers().set(cpu::Reg16::ax, low_word(result));
  machine.cpu.registers().set(cpu::Reg16::dx, high_word(result));
  if (tracing_) result_ = fmt::format(" -> {:08X}", result);
}

}  // namespace dosx::abi
