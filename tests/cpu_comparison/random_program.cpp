#include "tests/cpu_comparison/random_program.h"

#include <cstring>

#include "tests/cpu/undefined_flags.h"
#include "tests/cpu_comparison/random_code.h"

namespace dosx::cpu {
namespace {

class Composer : public Program {
 public:
  explicit Composer(uint32_t seed)
      : Program{static_cast<Layout>(seed % layout_count)},
        random_(seed, is_big()),
        size_(is_big() ? 4 : 2),
        uses_x87_(random_.one_in(3)) {
    for (int i = 0; i < 3; ++i) {
      near_routines_.push_back(routine(0xC3));
      far_routines_.push_back(routine(0xCB));
    }
    entry = end();
    add_pieces(25, 0);
    // FNSAVE shows the whole x87.
    if (uses_x87_)
      add({0x9B}), add({0xDD, size_ == 2 ? uint8_t{0x36} : uint8_t{0x35}}, 0x1800, size_);
    add({hlt_opcode});
  }

 private:
  void append(uint32_t value, uint32_t size) {
    for (uint32_t i = 0; i < size; ++i) code.push_back(low_byte(value >> i * 8));
  }
  void add(const Bytes& bytes, uint32_t operand = 0, uint32_t size = 0) {
    starts.insert(end());
    code.insert(code.end(), bytes.begin(), bytes.end());
    append(operand, size);
  }
  uint8_t plus_reg(uint8_t opcode) {
    return low_byte(opcode + random_.pick(std::array{0U, 1U, 2U, 3U, 5U, 6U, 7U}));
  }
  uint16_t data_selector() {
    if (layout == Layout::real) return low_word(0x2000 + random_.below(0x1100));
    if (random_.one_in(2)) return random_.one_in(2) ? BareCpu::data : BareCpu::stack;
    return low_word(first_odd_selector + random_.below(odd_selectors) * 8 -
                    (random_.one_in(8) ? 1 : 0));
  }
  uint16_t code_selector() {
    if (layout == Layout::real) return BareCpu::code_base >> 4;
    return random_.one_in(2) ? BareCpu::code : code_alias;
  }

  uint32_t routine(uint8_t return_opcode) {
    const uint32_t start = end();
    add_pieces(random_.below(4), 2);
    random_.one_in(4) ? add({low_byte(return_opcode - 1U)}, 4, 2) : add({return_opcode});
    return start;
  }

  void add_plain(bool keeps_stack) {
    const auto [bytes, in] = random_.instruction([&](const Instruction& candidate) {
      const Op op = candidate.op;
      if (op == Op::x87) return uses_x87_;
      if (uses_x87_ && !random_.one_in(12)) return false;
      if (keeps_stack && op >= Op::push && op <= Op::load_pointer) return false;
      if (candidate.target.is_reg() && candidate.target.reg == 4 && !random_.one_in(8))
        return false;
      if (op == Op::invalid) return random_.one_in(100);
      // POPF could set TF.
      return op != Op::popf && (!ends_block(op) || op == Op::bound || op == Op::interrupt);
    });
    // A shorter count keeps the test quick.
    if (in.repeat != Repeat::none && in.op >= Op::movs && in.op <= Op::outs) {
      add(size_ == 2 ? Bytes{0x66, 0xB9} : Bytes{0xB9}, random_.below(300), 4);
    }
    add(bytes);
    const uint32_t undefined = undefined_flags(in);
    if (undefined == 0) return;
    // The flags that are defined go into a register, and then all are defined anew.
    constexpr std::array tested{flag::overflow, flag::carry, flag::zero};
    const uint32_t condition = random_.below(tested.size());
    if ((undefined & tested[condition]) == 0) {
      add({0x0F, low_byte(0x90 + condition * 2), low_byte(0xC0 + random_.below(8))});
    }
    add({0x3C, low_byte(random_.below(0x100))});
  }

  // Accesses close to each other, which share a check.
  void add_neighbours() {
    constexpr std::array<uint8_t, 6> opcodes{0x88, 0x89, 0x8A, 0x8B, 0x01, 0x3B};
    const uint8_t modrm = size_ == 2 ? low_byte(0x44 + random_.below(4)) : plus_reg(0x40);
    for (uint32_t count = 2 + random_.below(4); count > 0; --count) {
      add({random_.pick(opcodes), low_byte(modrm | plus_reg(0) * 8U),
           low_byte(random_.below(0x100))});
      if (random_.one_in(2)) add({plus_reg(random_.one_in(2) ? 0x40 : 0x50)});
      if (random_.one_in(2)) {
        // MOV or XCHG between registers.
        add({random_.pick(Bytes{0x89, 0x87}), low_byte(plus_reg(0xC0) | random_.below(8) * 8)});
      }
      if (random_.one_in(3)) add_plain(false);
    }
  }

  void add_skip(uint32_t depth) {
    add({0x0F, low_byte(0x80 + random_.below(16))}, 0, size_);
    const size_t after = code.size();
    add_pieces(1 + random_.below(3), depth + 1);
    const size_t distance = code.size() - after;
    std::memcpy(&code[after - size_], &distance, size_);
  }

  void add_loop() {
    add({0xB9}, random_.below(5) + 1, size_);
    add({0x01, low_byte(0xC2 + random_.below(8) * 8)});
    add({low_byte(0xE0 + random_.below(3)), 0xFC});
    add({0xE3, 1});
    add({0xF5});
  }

  void add_call() {
    const uint32_t near = random_.pick(near_routines_);
    const uint32_t far = random_.pick(far_routines_);
    switch (random_.below(5)) {
      case 0: return add({0xE8}, near - (end() + 1 + size_), size_);
      case 1: add({0xBA}, near, size_); return add({0xFF, 0xD2});
      case 2: add({0x0E}); return add({0xE8}, far - (end() + 1 + size_), size_);
      case 3: add({0x9A}, far, size_); return append(code_selector(), 2);
      default:
        // Through a pointer on the stack.
        add({0x68}, code_selector(), size_);
        add({0x68}, far, size_);
        add({0x89, 0xE5});
        return add({0xFF, size_ == 2 ? uint8_t{0x5E} : uint8_t{0x5D}, 0});
    }
  }

  void add_segment_load() {
    add({0x68}, data_selector(), size_);
    if (random_.one_in(2)) return add({random_.pick(Bytes{0x07, 0x1F, 0x1F, 0x17})});
    add({0x68}, random_.value(), size_);
    add({0x89, 0xE5});
    add({random_.pick(Bytes{0xC4, 0xC5}), size_ == 2 ? uint8_t{0x76} : uint8_t{0x75}, 0});
  }

  void add_pieces(uint32_t count, uint32_t depth) {
    const bool in_routine = entry == 0;
    for (; count > 0; --count) {
      switch (random_.below(in_routine ? 10 : 18)) {
        case 0:
        case 1: add({plus_reg(0xB8)}, random_.value(), size_); break;
        case 2: depth < 3 ? add_skip(depth) : add_loop(); break;
        case 10: add_loop(); break;
        case 11:
        case 12: add_call(); break;
        case 13: add_segment_load(); break;
        case 14:
        case 15: add_neighbours(); break;
        default: add_plain(in_routine); break;
      }
    }
  }

  RandomCode random_;
  uint32_t size_;
  bool uses_x87_;
  std::vector<uint32_t> near_routines_;
  std::vector<uint32_t> far_routines_;
};

}  // namespace

Program random_program(uint32_t seed) { return Composer(seed); }

}  // namespace dosx::cpu
