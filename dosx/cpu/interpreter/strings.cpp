// String instructions, and port I/O.

#include <algorithm>
#include <cstring>

#include "dosx/cpu/interpreter/flags.h"

namespace dosx::cpu {
namespace {

// After this many elements, a repeated instruction starts anew so that interrupts get their turn.
constexpr uint32_t elements_per_turn = 4096;
// Elements done in bulk count for this fraction of an instruction each.
constexpr uint32_t bulk_elements_per_instruction = 8;

constexpr bool uses_source(Op op) { return op != Op::stos && op != Op::scas && op != Op::ins; }
constexpr bool uses_target(Op op) { return op != Op::lods && op != Op::outs; }
constexpr bool compares(Op op) { return op == Op::cmps || op == Op::scas; }

template <typename T>
T read_port(Processor& cpu, uint16_t port) {
  cpu.fpu.give_back();
  return static_cast<T>(cpu.ports.in(port, static_cast<Width>(sizeof(T))));
}

template <typename T>
void write_port(Processor& cpu, uint16_t port, T value) {
  cpu.fpu.give_back();
  cpu.ports.out(port, static_cast<Width>(sizeof(T)), value);
}

template <typename T>
void transfer_port(Processor& cpu, const Instruction& in) {
  const auto port = get<uint16_t>(cpu, in, in.source);
  in.op == Op::in ? cpu.set_reg(0, read_port<T>(cpu, port)) : write_port(cpu, port, cpu.reg<T>(0));
}

template <typename T, Op Kind>
class StringRun {
 public:
  static void run(Processor& cpu, const Instruction& in) {
    StringRun string(cpu, in);
    in.repeat == Repeat::none ? string.do_one() : string.repeat();
  }

 private:
  static constexpr uint32_t size = sizeof(T);

  StringRun(Processor& cpu, const Instruction& in)
      : cpu_(cpu), in_(in), backwards_(cpu.regs.test(flag::direction)) {}

  uint32_t pointer(Reg32 reg) const { return cpu_.regs.get(reg) & in_.address_mask; }
  T source() { return cpu_.read<T>(in_.seg, pointer(Reg32::esi)); }
  bool goes_on() const {
    return !compares(Kind) || cpu_.regs.test(flag::zero) == (in_.repeat == Repeat::while_equal);
  }

  void advance(uint32_t elements) {
    const uint32_t bytes = backwards_ ? -elements * size : elements * size;
    if (uses_source(Kind))
      cpu_.set_masked(Reg32::esi, in_.address_mask, pointer(Reg32::esi) + bytes);
    if (uses_target(Kind))
      cpu_.set_masked(Reg32::edi, in_.address_mask, pointer(Reg32::edi) + bytes);
  }

  void do_one() {
    const uint32_t target = pointer(Reg32::edi);
    if constexpr (Kind == Op::lods) {
      cpu_.set_reg(0, source());
    } else if constexpr (Kind == Op::outs) {
      write_port(cpu_, cpu_.regs.get(Reg16::dx), source());
    } else if constexpr (Kind == Op::ins) {
      const Linear address = cpu_.reach(Seg::es, target, size, Access::write);
      cpu_.memory.check_write(address, size);
      cpu_.memory.write(address, read_port<T>(cpu_, cpu_.regs.get(Reg16::dx)));
    } else {
      const T value = uses_source(Kind) ? source() : cpu_.reg<T>(0);
      if constexpr (compares(Kind)) {
        subtract(value, cpu_.read<T>(Seg::es, target), cpu_.regs.eflags);
      } else {
        cpu_.write(Seg::es, target, value);
      }
    }
    advance(1);
  }

  // Cuts `count` to the elements that lie in one page of plain memory, and gives the first.
  uint8_t* window(Seg seg, Reg32 reg, Access access, uint32_t& count) {
    const Segment& segment = cpu_.segment(seg);
    const uint32_t offset = pointer(reg);
    const Linear address{segment.base + offset};
    const int64_t ahead =
        std::min({segment.room(offset, access), int64_t{in_.address_mask - offset} + 1,
                  int64_t{page_size - address.page_offset()}});
    const uint32_t behind = std::min(offset - segment.first_offset(), address.page_offset());
    const bool write = access == Access::write;
    count = ahead < size ? 0
                         : std::min(count, backwards_ ? behind / size + 1
                                                      : static_cast<uint32_t>(ahead) / size);
    if (backwards_ && count != 0) {
      const uint32_t bytes = count * size;
      if (cpu_.memory.direct_run(address + size + -bytes, bytes, write) < bytes) count = 0;
    } else {
      count = cpu_.memory.direct_run(address, count * size, write) / size;
    }
    return cpu_.memory.home() + address.value;
  }

  // Does up to `count` elements that cannot fault, and returns how many.
  uint32_t do_bulk(uint32_t count) {
    if (Kind == Op::lods || Kind == Op::ins || Kind == Op::outs) return 0;
    const uint8_t* from =
        uses_source(Kind) ? window(in_.seg, Reg32::esi, Access::read, count) : nullptr;
    uint8_t* to = window(Seg::es, Reg32::edi, compares(Kind) ? Access::read : Access::write, count);
    if (count == 0) return 0;
    const ptrdiff_t stride = backwards_ ? -ptrdiff_t{size} : ptrdiff_t{size};
    const size_t bytes = size_t{count} * size;
    const size_t below = backwards_ ? bytes - size : 0;
    T value = cpu_.reg<T>(0);
    if (Kind == Op::movs && static_cast<size_t>(backwards_ ? from - to : to - from) >= bytes) {
      std::memmove(to - below, from - below, bytes);
    } else if (Kind == Op::stos && value == static_cast<T>(low_byte(value) * 0x01010101U)) {
      std::memset(to - below, low_byte(value), bytes);
    } else {
      T other = 0;
      for (uint32_t i = 0; i < count; ++i) {
        if (uses_source(Kind)) std::memcpy(&value, from + i * stride, size);
        if (compares(Kind)) {
          std::memcpy(&other, to + i * stride, size);
          if ((value == other) != (in_.repeat == Repeat::while_equal)) count = i + 1;
        } else {
          std::memcpy(to + i * stride, &value, size);
        }
      }
      if (compares(Kind)) subtract(value, other, cpu_.regs.eflags);
    }
    advance(count);
    cpu_.budget -= count / bulk_elements_per_instruction;
    return count;
  }

  void repeat() {
    const bool stepping = cpu_.is_stepping();
    uint32_t turn = stepping ? 1 : elements_per_turn;
    for (uint32_t count = pointer(Reg32::ecx); count != 0;) {
      if (turn == 0) return cpu_.restart(in_);
      uint32_t done = stepping ? 0 : do_bulk(std::min(count, turn));
      if (done == 0) {
        do_one();
        done = 1;
        --cpu_.budget;
      }
      count -= done;
      turn -= done;
      cpu_.set_masked(Reg32::ecx, in_.address_mask, count);
      if (!goes_on()) break;
    }
  }

  Processor& cpu_;
  const Instruction& in_;
  bool backwards_;
};

template <Op Kind>
Handler run_handler(const Instruction& in) {
  return by_size(in, []<typename T>(T) { return StringRun<T, Kind>::run; });
}

}  // namespace

Handler string_handler(const Instruction& in) {
  switch (in.op) {
    case Op::movs: return run_handler<Op::movs>(in);
    case Op::cmps: return run_handler<Op::cmps>(in);
    case Op::stos: return run_handler<Op::stos>(in);
    case Op::lods: return run_handler<Op::lods>(in);
    case Op::scas: return run_handler<Op::scas>(in);
    case Op::ins: return run_handler<Op::ins>(in);
    case Op::outs: return run_handler<Op::outs>(in);
    case Op::in:
    case Op::out: return by_size(in, []<typename T>(T) { return transfer_port<T>; });
    default: return nullptr;
  }
}

}  // namespace dosx::cpu
