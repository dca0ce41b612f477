// Runs random programs on the JIT and on the interpreter, in random segments and pages, and
// compares the state at every fault. DOSX_DIFFERENTIAL_FACTOR multiplies the number of programs.

#include <fmt/core.h>

#include <cstdlib>
#include <cstring>
#include <set>

#include "tests/cpu/random_code.h"
#include "tests/cpu/undefined_flags.h"

namespace dosx::cpu {
namespace {

enum class Layout : uint8_t { real, small, big, flat };
constexpr uint32_t layout_count = 4;
// The program straddles a page boundary.
constexpr uint32_t program_start = 0x6F80;
constexpr uint16_t code_alias = BareCpu::spare;
constexpr uint16_t first_odd_selector = BareCpu::spare + 8;
constexpr uint32_t odd_selectors = 8;

class Program {
 public:
  Program(RandomCode& random, Layout layout)
      : random_(random),
        layout_(layout),
        size_(layout >= Layout::big ? 4 : 2),
        uses_x87_(random.one_in(3)) {
    for (int i = 0; i < 3; ++i) {
      near_routines_.push_back(routine(0xC3));
      far_routines_.push_back(routine(0xCB));
    }
    entry = here();
    add_pieces(25, 0);
    // FNSAVE shows the whole x87.
    if (uses_x87_)
      add({0x9B}), add({0xDD, size_ == 2 ? uint8_t{0x36} : uint8_t{0x35}}, 0x1800, size_);
    add({hlt_opcode});
  }

  Bytes code;
  std::set<uint32_t> starts;
  uint32_t entry = 0;

 private:
  uint32_t here() const { return program_start + static_cast<uint32_t>(code.size()); }
  void append(uint32_t value, uint32_t size) {
    for (uint32_t i = 0; i < size; ++i) code.push_back(low_byte(value >> i * 8));
  }
  void add(const Bytes& bytes, uint32_t operand = 0, uint32_t size = 0) {
    starts.insert(here());
    code.insert(code.end(), bytes.begin(), bytes.end());
    append(operand, size);
  }
  uint8_t plus_reg(uint8_t opcode) {
    return low_byte(opcode + random_.pick(std::array{0U, 1U, 2U, 3U, 5U, 6U, 7U}));
  }
  uint16_t data_selector() {
    if (layout_ == Layout::real) return low_word(0x2000 + random_.below(0x1100));
    if (random_.one_in(2)) return random_.one_in(2) ? BareCpu::data : BareCpu::stack;
    return low_word(first_odd_selector + random_.below(odd_selectors) * 8 -
                    (random_.one_in(8) ? 1 : 0));
  }
  uint16_t code_selector() {
    if (layout_ == Layout::real) return BareCpu::code_base >> 4;
    return random_.one_in(2) ? BareCpu::code : code_alias;
  }

  uint32_t routine(uint8_t return_opcode) {
    const uint32_t start = here();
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
      code.insert(code.end(),
                  {0x0F, low_byte(0x90 + condition * 2), low_byte(0xC0 + random_.below(8))});
    }
    code.insert(code.end(), {0x3C, low_byte(random_.below(0x100))});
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
    const size_t end = code.size();
    add_pieces(1 + random_.below(3), depth + 1);
    const size_t distance = code.size() - end;
    std::memcpy(&code[end - size_], &distance, size_);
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
      case 0: return add({0xE8}, near - (here() + 1 + size_), size_);
      case 1: add({0xBA}, near, size_); return add({0xFF, 0xD2});
      case 2: add({0x0E}); return add({0xE8}, far - (here() + 1 + size_), size_);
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

  RandomCode& random_;
  Layout layout_;
  uint32_t size_;
  bool uses_x87_;
  std::vector<uint32_t> near_routines_;
  std::vector<uint32_t> far_routines_;
};

Descriptor odd_descriptor(RandomCode& random) {
  constexpr std::array<uint8_t, 8> kinds{0xF2, 0xF2, 0xF2, 0xF0, 0xF6, 0x72, 0xFA, 0x92};
  constexpr std::array bases{0x30000U, 0x30F33U, 0xFFFFF000U, 0x20010U};
  constexpr std::array limits{0xFFFFU, 0x2345U, 0x3FFFU, 0x1FFFFU, 0xFFFFFFFFU};
  const uint32_t base = random.pick(bases);
  const uint32_t limit = random.pick(limits);
  const uint8_t kind = random.pick(kinds);
  return make_descriptor(base, limit, kind, random.one_in(2));
}

// One core, with its own copy of the random choices.
class Runner {
 public:
  Runner(Core core, uint32_t seed, Layout layout, const Program& program)
      : bare_(core), random_(seed, false), layout_(layout), program_(program) {
    memory::AddressSpace& memory = bare_.memory;
    memory.fill({BareCpu::code_base}, 0x10000, hlt_opcode);
    memory.write_bytes({BareCpu::code_base + program_start}, program.code);
    for (uint32_t offset = 0x1000; offset < 0x4000; offset += 4) {
      memory.write({BareCpu::data_base + offset}, random_.value());
    }
    for (uint32_t i = 0; i < odd_selectors; ++i) redefine(i);
  }

  // Changes some segments and pages, and points the CPU at the program.
  void begin_round() {
    const bool big = layout_ >= Layout::big;
    if (layout_ == Layout::real) {
      bare_.enter_real_mode();
    } else {
      bare_.enter_protected_mode(big);
      bare_.define(code_alias,
                   make_descriptor(BareCpu::code_base, random_.one_in(4) ? 0x7040 : 0xFFFF,
                                   random_.one_in(16) ? 0x7A : code_rights, big));
      if (random_.one_in(4)) redefine(random_.below(odd_selectors));
    }
    if (layout_ == Layout::flat) {
      const uint32_t limit = random_.pick(std::array{0xFFFFU, 0xFFFFU, 0x8002U, 0xFFFFFFFFU});
      const uint32_t base = BareCpu::data_base + (random_.one_in(16) ? 0x123 : 0);
      bare_.define(BareCpu::data, make_descriptor(base, limit, data_rights, true));
      for (const Seg seg : {Seg::ds, Seg::ss}) bare_.cpu.load_segment(seg, BareCpu::data);
    }
    const uint32_t page = (BareCpu::data_base >> page_shift) + 2 + random_.below(7);
    switch (random_.below(24)) {
      case 0: bare_.memory.unmap({page, 1}); break;
      case 1: bare_.memory.set_writable(page, false); break;
      case 2: bare_.memory.map_alias({page, 1}, (BareCpu::data_base >> page_shift) + 1); break;
      case 3: bare_.memory.set_usage(page, false, false); break;
      case 4:
      case 5:
      case 6: bare_.memory.map_ram({page, 1}, 0x11); break;
      default: break;
    }
    for (uint32_t& reg : bare_.regs.general) reg = random_.value();
    bare_.regs.set(Reg32::esp, random_.one_in(8) ? random_.value() : 0x8000);
    bare_.cpu.load_flags(random_.below(0x1000) & ~flag::trap, Width::dword);
    bare_.regs.eip = program_.entry;
  }

  // Goes on to the next exit. Empty if the program is about to run bytes that were not meant as
  // instructions, whose effects may be undefined.
  std::optional<Exit> run_watched() {
    for (int blocks = 0; blocks < 1000 && is_on_track(); ++blocks) {
      if (const Exit exit = bare_.cpu.run(1); exit.reason != Exit::Reason::budget) return exit;
    }
    return {};
  }
  Exit run() { return bare_.resume(); }

  // Passes over an instruction that has faulted.
  void recover(const Exit& exit) {
    if (exit.reason != Exit::Reason::exception && exit.reason != Exit::Reason::raw_protected_mode)
      return;
    const auto next = program_.starts.upper_bound(bare_.regs.eip);
    bare_.regs.eip = next != program_.starts.end() ? *next : 0;
  }

  std::string state(const Exit& exit) {
    std::string text =
        fmt::format("exit {} fault {} {:X} {:X} eip {:X} flags {:X} regs",
                    static_cast<int>(exit.reason), static_cast<int>(exit.fault.exception),
                    exit.fault.error_code, exit.fault.subject, bare_.regs.eip, bare_.regs.eflags);
    for (const uint32_t reg : bare_.regs.general) text += fmt::format(" {:X}", reg);
    for (uint8_t seg = 0; seg < 6; ++seg)
      text += fmt::format(" {:04X}", bare_.cpu.segment(Seg{seg}));
    return text;
  }

  // The first page whose state or contents differ.
  std::optional<uint32_t> differing_page(Runner& other) {
    for (uint32_t page = 0; page < 0x60; ++page) {
      const memory::PageState mine = bare_.memory.state(page);
      const memory::PageState theirs = other.bare_.memory.state(page);
      if (mine.accessed != theirs.accessed || mine.dirty != theirs.dirty) return page;
      const uint32_t start = Linear::of_page(page).value;
      if (mine.kind == memory::PageKind::ram && bare_.memory.direct_run({start}, 1, false) != 0 &&
          std::memcmp(bare_.memory.home() + start, other.bare_.memory.home() + start, page_size) !=
              0) {
        return page;
      }
    }
    return {};
  }

 private:
  void redefine(uint32_t index) {
    bare_.define(low_word(first_odd_selector + index * 8), odd_descriptor(random_));
  }

  bool is_on_track() {
    const uint16_t segment = bare_.cpu.segment(Seg::cs);
    const uint32_t offset = bare_.regs.eip;
    const bool in_code = layout_ == Layout::real
                             ? segment == BareCpu::code_base >> 4
                             : segment == BareCpu::code || segment == code_alias;
    const uint8_t* code = bare_.memory.home() + BareCpu::code_base;
    if (!in_code ||
        std::memcmp(code + program_start, program_.code.data(), program_.code.size()) != 0) {
      return false;
    }
    // What follows an undefined flag is not listed, and is reached only by falling into it.
    return program_.starts.contains(offset) || offset > 0xFFFF || code[offset] == hlt_opcode ||
           code[offset] == 0x3C || (code[offset] == 0x0F && (code[offset + 1] & 0xF9) == 0x90);
  }

  BareCpu bare_;
  RandomCode random_;
  Layout layout_;
  const Program& program_;
};

// Returns the number of exits that were compared.
uint32_t compare(Core core, uint32_t seed, uint32_t rounds) {
  const auto layout = static_cast<Layout>(seed % layout_count);
  RandomCode random(seed, layout >= Layout::big);
  const Program program(random, layout);
  Runner reference(Core::interpreter, seed, layout, program);
  Runner subject(core, seed, layout, program);
  uint32_t exits = 0;
  for (uint32_t round = 0; round < rounds; ++round) {
    reference.begin_round();
    subject.begin_round();
    for (int i = 0; i < 100; ++i, ++exits) {
      const auto expected = reference.run_watched();
      if (!expected) return exits;
      const Exit exit = subject.run();
      const std::string wanted = reference.state(*expected);
      if (const std::string got = subject.state(exit); got != wanted) {
        ADD_FAILURE() << "seed " << seed << " round " << round << "\n"
                      << got << ", not\n"
                      << wanted;
        return exits;
      }
      if (exit.reason == Exit::Reason::halt) break;
      reference.recover(exit);
      subject.recover(exit);
    }
    if (const auto page = reference.differing_page(subject)) {
      ADD_FAILURE() << "seed " << seed << " round " << round << ": page " << *page << " differs";
      return exits;
    }
  }
  return exits;
}

void compare_many(Core core, uint32_t programs, uint32_t rounds) {
  if (const char* factor = std::getenv("DOSX_DIFFERENTIAL_FACTOR")) {
    programs *= static_cast<uint32_t>(std::stoul(factor));
  }
  uint64_t exits = 0;
  for (uint32_t seed = 0; seed < programs && !testing::Test::HasFailure(); ++seed) {
    exits += compare(core, seed, rounds);
  }
  EXPECT_GT(exits, uint64_t{programs} * rounds) << "too many programs went astray";
}

TEST(Differential, SingleBlocksActAsInTheInterpreter) { compare_many(Core::eager_jit, 300, 12); }

TEST(Differential, HotUnitsActAsInTheInterpreter) { compare_many(Core::jit, 24, 200); }

}  // namespace
}  // namespace dosx::cpu
