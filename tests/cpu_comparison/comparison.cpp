#include "tests/cpu_comparison/comparison.h"

#include <fmt/core.h>

#include <cstring>

#include "tests/cpu_comparison/random_code.h"

namespace dosx::cpu {
namespace {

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
  Runner(Core core, uint32_t seed, const Program& program)
      : bare_(core), random_(seed, false), program_(program) {
    memory::AddressSpace& memory = bare_.memory;
    memory.fill({BareCpu::code_base}, 0x10000, hlt_opcode);
    memory.write_bytes({BareCpu::code_base + Program::origin}, program.code);
    for (uint32_t offset = 0x1000; offset < 0x4000; offset += 4) {
      memory.write({BareCpu::data_base + offset}, random_.value());
    }
    for (uint32_t i = 0; i < Program::odd_selectors; ++i) redefine(i);
  }

  // Changes some segments and pages, and points the CPU at the program.
  void begin_round() {
    const bool big = program_.is_big();
    if (program_.layout == Layout::real) {
      bare_.enter_real_mode();
    } else {
      bare_.enter_protected_mode(big);
      bare_.define(Program::code_alias,
                   make_descriptor(BareCpu::code_base, random_.one_in(4) ? 0x7040 : 0xFFFF,
                                   random_.one_in(16) ? 0x7A : code_rights, big));
      if (random_.one_in(4)) redefine(random_.below(Program::odd_selectors));
    }
    if (program_.layout == Layout::flat) {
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
  std::optional<Exit> run_watched(uint64_t most_instructions) {
    for (int blocks = 0; blocks < 1000 && is_on_track(); ++blocks) {
      if (bare_.cpu.instructions() > most_instructions) break;
      if (const Exit exit = bare_.cpu.run(1); exit.reason != Exit::Reason::budget) return exit;
    }
    return {};
  }
  Exit run() { return bare_.resume(); }
  // Whatever the code may do, it must not harm the host.
  void run_astray() { bare_.cpu.run(2000); }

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
    bare_.define(low_word(Program::first_odd_selector + index * 8), odd_descriptor(random_));
  }

  bool is_on_track() {
    const uint16_t segment = bare_.cpu.segment(Seg::cs);
    const uint32_t offset = bare_.regs.eip;
    const bool in_code = program_.layout == Layout::real
                             ? segment == BareCpu::code_base >> 4
                             : segment == BareCpu::code || segment == Program::code_alias;
    const uint8_t* code = bare_.memory.home() + BareCpu::code_base;
    if (!in_code ||
        std::memcmp(code + Program::origin, program_.code.data(), program_.code.size()) != 0) {
      return false;
    }
    return program_.starts.contains(offset) || offset > 0xFFFF || code[offset] == hlt_opcode;
  }

  BareCpu bare_;
  RandomCode random_;
  const Program& program_;
};

}  // namespace

Comparison compare_cores(Core core, const Program& program, uint32_t seed, uint32_t rounds,
                         uint64_t most_instructions) {
  Runner reference(Core::interpreter, seed, program);
  Runner subject(core, seed, program);
  uint32_t exits = 0;
  for (uint32_t round = 0; round < rounds; ++round) {
    reference.begin_round();
    subject.begin_round();
    for (int i = 0; i < 100; ++i, ++exits) {
      const auto expected = reference.run_watched(most_instructions);
      if (!expected) {
        reference.run_astray();
        subject.run_astray();
        return {exits};
      }
      const Exit exit = subject.run();
      const std::string wanted = reference.state(*expected);
      if (const std::string got = subject.state(exit); got != wanted) {
        return {exits, fmt::format("round {}:\n{}, not\n{}", round, got, wanted)};
      }
      if (exit.reason == Exit::Reason::halt) break;
      reference.recover(exit);
      subject.recover(exit);
    }
    if (const auto page = reference.differing_page(subject)) {
      return {exits, fmt::format("round {}: page {:X}h differs", round, *page)};
    }
  }
  return {exits};
}

}  // namespace dosx::cpu
