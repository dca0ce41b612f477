#pragma once

#include <type_traits>

#include "dosx/cpu/processor.h"

// A handler runs with EIP already past its instruction. It makes every access that can fault before
// it changes a register or a flag.
namespace dosx::cpu {

Handler handler_for(const Instruction& instruction);

// Each gives null for an operation of another family.
Handler arithmetic_handler(const Instruction& instruction);
Handler bit_handler(const Instruction& instruction);
Handler move_handler(const Instruction& instruction);
Handler control_handler(const Instruction& instruction);
Handler string_handler(const Instruction& instruction);
Handler system_handler(const Instruction& instruction);
Handler x87_handler(const Instruction& instruction);

inline void leave_with(Processor& cpu, const Fault& fault) {
  cpu.leave({.reason = Exit::Reason::exception, .fault = fault});
}

template <typename T>
inline constexpr uint32_t bits_of = sizeof(T) * 8;

// Picks `select(T{})` for the unsigned type of the operation's size.
template <typename Select>
Handler by_wide_size(const Instruction& instruction, Select select) {
  return instruction.size == 2 ? Handler{select(uint16_t{})} : Handler{select(uint32_t{})};
}
template <typename Select>
Handler by_size(const Instruction& instruction, Select select) {
  return instruction.size == 1 ? Handler{select(uint8_t{})} : by_wide_size(instruction, select);
}

// With `Known` left out, the operand's place is looked up as the instruction runs.
template <typename T, Place Known = Place::none>
T get(Processor& cpu, const Instruction& instruction, Operand operand) {
  const Place place = Known == Place::none ? operand.place : Known;
  if (place == Place::reg) return cpu.reg<T>(operand.reg);
  if (place == Place::immediate) return static_cast<T>(instruction.immediate);
  return cpu.read<T>(instruction.seg, cpu.offset_of(instruction));
}

template <typename T, Place Known = Place::none>
void put(Processor& cpu, const Instruction& instruction, T value) {
  if ((Known == Place::none ? instruction.target.place : Known) == Place::reg) {
    cpu.set_reg(instruction.target.reg, value);
  } else {
    cpu.write(instruction.seg, cpu.offset_of(instruction), value);
  }
}

// Replaces the target by `change(old value, flags)`. The flags take effect once that is stored.
template <typename T, Place Known = Place::none, typename Change>
void modify(Processor& cpu, const Instruction& instruction, Change change, uint32_t beyond = 0) {
  uint32_t flags = cpu.regs.eflags;
  if ((Known == Place::none ? instruction.target.place : Known) == Place::reg) {
    const uint8_t reg = instruction.target.reg;
    cpu.set_reg<T>(reg, change(cpu.reg<T>(reg), flags));
  } else {
    const uint32_t offset = (cpu.offset_of(instruction) + beyond) & instruction.address_mask;
    const Linear address = cpu.reach(instruction.seg, offset, sizeof(T), Access::write);
    cpu.memory.write<T>(address, change(cpu.memory.read_to_modify<T>(address), flags));
  }
  cpu.regs.eflags = flags;
}

// Picks the `Family::run<T, target place, source place>` of a frequent two-operand instruction.
template <typename Family>
Handler by_form(const Instruction& instruction) {
  return by_size(instruction, [&]<typename T>(T) -> Handler {
    using enum Place;
    const Place source = instruction.source.place;
    const bool to_memory = instruction.target.is_memory();
    if (to_memory && source == reg) return Family::template run<T, memory, reg>;
    if (to_memory) return Family::template run<T, memory, immediate>;
    if (source == memory) return Family::template run<T, reg, memory>;
    if (source == reg) return Family::template run<T, reg, reg>;
    return Family::template run<T, reg, immediate>;
  });
}

// The selector and offset that a memory operand holds.
FarAddress far_operand(Processor& cpu, const Instruction& instruction);
// A register takes the whole value, and memory its low word.
void put_system_word(Processor& cpu, const Instruction& instruction, uint32_t value);

}  // namespace dosx::cpu
