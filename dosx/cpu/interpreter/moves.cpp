// Moves between registers, flags, memory, the stack and segment registers.

#include <utility>

#include "dosx/cpu/interpreter/flags.h"

namespace dosx::cpu {
namespace {

constexpr auto stack_pointer = static_cast<uint8_t>(Reg32::esp);
constexpr auto frame_pointer = static_cast<uint8_t>(Reg32::ebp);
constexpr uint32_t low_flags = flag::arithmetic & 0xFF;

struct Move {
  template <typename T, Place Target, Place Source>
  static void run(Processor& cpu, const Instruction& in) {
    put<T, Target>(cpu, in, get<T, Source>(cpu, in, in.source));
  }
};

template <typename Narrow>
Handler extend_handler(const Instruction& instruction) {
  return by_wide_size(instruction, []<typename T>(T) {
    return [](Processor& cpu, const Instruction& in) {
      const auto value = static_cast<Narrow>(get<std::make_unsigned_t<Narrow>>(cpu, in, in.source));
      cpu.set_reg(in.target.reg, static_cast<T>(value));
    };
  });
}

template <typename T>
void load_offset(Processor& cpu, const Instruction& in) {
  cpu.set_reg(in.target.reg, static_cast<T>(cpu.offset_of(in)));
}

template <typename T>
void exchange(Processor& cpu, const Instruction& in) {
  T held = cpu.reg<T>(in.source.reg);
  modify<T>(cpu, in, [&](T value, uint32_t&) { return std::exchange(held, value); });
  cpu.set_reg(in.source.reg, held);
}

// On a word, the 486 swaps the zero-extended value and keeps the low half.
template <typename T>
void swap_bytes(Processor& cpu, const Instruction& in) {
  cpu.set_reg(in.target.reg, static_cast<T>(__builtin_bswap32(cpu.reg<T>(in.target.reg))));
}

template <typename T>
void extend_accumulator(Processor& cpu, const Instruction& /*in*/) {
  using Half = std::conditional_t<sizeof(T) == 2, int8_t, int16_t>;
  cpu.set_reg(0, static_cast<T>(static_cast<Half>(cpu.reg<T>(0))));
}

template <typename T>
void extend_into_dx(Processor& cpu, const Instruction& /*in*/) {
  cpu.set_reg(static_cast<uint8_t>(Reg16::dx), static_cast<T>(sign_of<T>(cpu.reg<T>(0)) ? ~0U : 0));
}

void look_up(Processor& cpu, const Instruction& in) {
  const uint32_t offset = cpu.regs.get(Reg32::ebx) + cpu.regs.get(Reg8::al);
  cpu.regs.set(Reg8::al, cpu.read<uint8_t>(in.seg, offset & in.address_mask));
}

template <uint32_t Mask, bool On>
void switch_flag(Processor& cpu, const Instruction& /*in*/) {
  cpu.regs.set_flags(Mask, On);
}

void enable_interrupts(Processor& cpu, const Instruction& /*in*/) {
  if (cpu.regs.test(flag::interrupt)) return;
  cpu.regs.eflags |= flag::interrupt;
  cpu.shadow = Shadow::interrupts;
  cpu.leave_block = true;
}

template <typename T>
void push_one(Processor& cpu, T value) {
  Stack stack(cpu);
  stack.push(value);
  stack.commit();
}

template <typename T>
void push_operand(Processor& cpu, const Instruction& in) {
  push_one(cpu, get<T>(cpu, in, in.target));
}

template <typename T>
void pop_operand(Processor& cpu, const Instruction& in) {
  Stack stack(cpu);
  const T value = stack.pop<T>();
  if (in.target.is_reg()) {
    stack.commit();
    return cpu.set_reg(in.target.reg, value);
  }
  // The address is worked out with the new ESP, but the store can still fault.
  const uint32_t before = cpu.regs.get(Reg32::esp);
  stack.commit();
  const uint32_t offset = cpu.offset_of(in);
  cpu.regs.set(Reg32::esp, before);
  cpu.write(in.seg, offset, value);
  stack.commit();
}

template <typename T>
void push_all(Processor& cpu, const Instruction& /*in*/) {
  Stack stack(cpu);
  for (uint8_t reg = 0; reg < 8; ++reg) stack.push(cpu.reg<T>(reg));
  stack.commit();
}

template <typename T>
void pop_all(Processor& cpu, const Instruction& /*in*/) {
  Stack stack(cpu);
  std::array<T, 8> values{};
  for (T& value : values) value = stack.pop<T>();
  for (uint8_t reg = 0; reg < 8; ++reg) {
    if (reg != stack_pointer) cpu.set_reg(reg, values[7 - reg]);
  }
  stack.commit();
}

template <typename T>
void push_flags(Processor& cpu, const Instruction& /*in*/) {
  push_one(cpu, static_cast<T>(cpu.regs.eflags & ~(flag::resume | flag::virtual_8086)));
}

void pop_flags(Processor& cpu, const Instruction& in) {
  Stack stack(cpu);
  cpu.load_flags(stack.pop(in.size) & ~flag::resume, in.size);
  stack.commit();
  if (cpu.interrupt_requested || cpu.is_stepping()) cpu.leave_block = true;
}

template <typename T>
void enter_frame(Processor& cpu, const Instruction& in) {
  Stack stack(cpu);
  stack.push(cpu.reg<T>(frame_pointer));
  const auto frame = static_cast<T>((cpu.regs.get(Reg32::esp) & ~stack.mask()) | stack.top());
  uint32_t outer = cpu.regs.get(Reg32::ebp);
  for (uint32_t level = 1; level < in.extra; ++level) {
    outer -= uint32_t{sizeof(T)};
    stack.push(cpu.read<T>(Seg::ss, outer & stack.mask()));
  }
  if (in.extra != 0) stack.push(frame);
  stack.skip(-in.immediate);
  cpu.memory.check_write(cpu.translate(Seg::ss, stack.top(), sizeof(T), Access::write), sizeof(T));
  cpu.set_reg(frame_pointer, frame);
  stack.commit();
}

template <typename T>
void leave_frame(Processor& cpu, const Instruction& /*in*/) {
  Stack stack(cpu);
  stack.move_to(cpu.regs.get(Reg32::ebp));
  cpu.set_reg(frame_pointer, stack.pop<T>());
  stack.commit();
}

void install_segment(Processor& cpu, Operand operand, const Segment& segment) {
  cpu.segments[operand.reg] = segment;
  if (static_cast<Seg>(operand.reg) != Seg::ss) return;
  cpu.shadow = Shadow::interrupts_and_traps;
  cpu.leave_block = true;
}

void move_to_segment(Processor& cpu, const Instruction& in) {
  const auto value = get<uint16_t>(cpu, in, in.source);
  install_segment(cpu, in.target, cpu.data_segment(static_cast<Seg>(in.target.reg), value));
}

template <typename T>
void push_selector(Processor& cpu, const Instruction& in) {
  push_one<T>(cpu, cpu.segments[in.target.reg].selector);
}

void pop_selector(Processor& cpu, const Instruction& in) {
  Stack stack(cpu);
  const Segment segment = cpu.data_segment(static_cast<Seg>(in.target.reg), stack.pop<uint16_t>());
  stack.skip(in.size - 2U);
  stack.commit();
  install_segment(cpu, in.target, segment);
}

template <typename T>
void load_far_pointer(Processor& cpu, const Instruction& in) {
  const FarAddress pointer = far_operand(cpu, in);
  const auto seg = static_cast<Seg>(in.third.reg);
  cpu.segment(seg) = cpu.data_segment(seg, pointer.selector.value);
  cpu.set_reg(in.target.reg, static_cast<T>(pointer.offset));
}

Handler flag_handler(Op op) {
  using In = const Instruction&;
  switch (op) {
    case Op::setcc:
      return
          [](Processor& cpu, In in) { put<uint8_t>(cpu, in, cpu.holds(in.condition()) ? 1 : 0); };
    case Op::salc:
      return
          [](Processor& cpu, In) { cpu.regs.set(Reg8::al, cpu.regs.test(flag::carry) ? 0xFF : 0); };
    case Op::lahf:
      return [](Processor& cpu, In) { cpu.regs.set(Reg8::ah, low_byte(cpu.regs.eflags)); };
    case Op::sahf:
      return
          [](Processor& cpu, In) { cpu.set_flags(low_flags, cpu.regs.get(Reg8::ah) & low_flags); };
    case Op::cmc: return [](Processor& cpu, In) { cpu.regs.eflags ^= flag::carry; };
    case Op::clc: return switch_flag<flag::carry, false>;
    case Op::stc: return switch_flag<flag::carry, true>;
    case Op::cld: return switch_flag<flag::direction, false>;
    case Op::std: return switch_flag<flag::direction, true>;
    case Op::cli: return switch_flag<flag::interrupt, false>;
    case Op::sti: return enable_interrupts;
    default: return nullptr;
  }
}

}  // namespace

FarAddress far_operand(Processor& cpu, const Instruction& in) {
  const uint32_t at = cpu.offset_of(in);
  const uint32_t offset =
      in.size == 4 ? cpu.read<uint32_t>(in.seg, at) : cpu.read<uint16_t>(in.seg, at);
  return {offset, {cpu.read<uint16_t>(in.seg, (at + in.size) & in.address_mask)}};
}

void put_system_word(Processor& cpu, const Instruction& in, uint32_t value) {
  in.target.is_reg() && in.size == 4 ? put(cpu, in, value) : put(cpu, in, low_word(value));
}

Handler move_handler(const Instruction& in) {
  switch (in.op) {
    case Op::nop: return [](Processor&, const Instruction&) {};
    case Op::mov: return by_form<Move>(in);
    case Op::movzx8: return extend_handler<uint8_t>(in);
    case Op::movzx16: return extend_handler<uint16_t>(in);
    case Op::movsx8: return extend_handler<int8_t>(in);
    case Op::movsx16: return extend_handler<int16_t>(in);
    case Op::lea: return by_wide_size(in, []<typename T>(T) { return load_offset<T>; });
    case Op::xchg: return by_size(in, []<typename T>(T) { return exchange<T>; });
    case Op::bswap: return by_wide_size(in, []<typename T>(T) { return swap_bytes<T>; });
    case Op::cbw: return by_wide_size(in, []<typename T>(T) { return extend_accumulator<T>; });
    case Op::cwd: return by_wide_size(in, []<typename T>(T) { return extend_into_dx<T>; });
    case Op::xlat: return look_up;
    case Op::push: return by_wide_size(in, []<typename T>(T) { return push_operand<T>; });
    case Op::pop: return by_wide_size(in, []<typename T>(T) { return pop_operand<T>; });
    case Op::pusha: return by_wide_size(in, []<typename T>(T) { return push_all<T>; });
    case Op::popa: return by_wide_size(in, []<typename T>(T) { return pop_all<T>; });
    case Op::pushf: return by_wide_size(in, []<typename T>(T) { return push_flags<T>; });
    case Op::popf: return pop_flags;
    case Op::enter: return by_wide_size(in, []<typename T>(T) { return enter_frame<T>; });
    case Op::leave: return by_wide_size(in, []<typename T>(T) { return leave_frame<T>; });
    case Op::read_segment:
      return [](Processor& cpu, const Instruction& move) {
        put_system_word(cpu, move, cpu.segments[move.source.reg].selector);
      };
    case Op::load_segment: return move_to_segment;
    case Op::push_segment: return by_wide_size(in, []<typename T>(T) { return push_selector<T>; });
    case Op::pop_segment: return pop_selector;
    case Op::load_pointer:
      return by_wide_size(in, []<typename T>(T) { return load_far_pointer<T>; });
    default: return flag_handler(in.op);
  }
}

}  // namespace dosx::cpu
