#pragma once

#include <set>
#include <string>

#include "tests/cpu/bare_cpu.h"

// Runs one program on the JIT and on the interpreter, in random segments and pages, and compares
// the state at every exit.
namespace dosx::cpu {

enum class Layout : uint8_t { real, small, big, flat };
inline constexpr uint32_t layout_count = 4;

// Code in which each undefined flag is defined anew before anything can see it.
struct Program {
  // So that it straddles a page boundary.
  static constexpr uint32_t origin = 0x6F80;
  // The selectors that it may use besides BareCpu's.
  static constexpr uint16_t code_alias = BareCpu::spare;
  static constexpr uint16_t first_odd_selector = BareCpu::spare + 8;
  static constexpr uint32_t odd_selectors = 8;

  Layout layout = Layout::real;
  Bytes code;
  std::set<uint32_t> starts;  // Of its instructions.
  uint32_t entry = 0;

  bool is_big() const { return layout >= Layout::big; }
  uint32_t end() const { return origin + static_cast<uint32_t>(code.size()); }
};

struct Comparison {
  uint32_t exits = 0;      // How many were compared.
  std::string difference;  // Empty if the cores agree.
};

// `seed` chooses the data, the segments and the pages, which change in each round. The comparing
// ends early if the program goes astray, or has used up `most_instructions`.
Comparison compare_cores(Core core, const Program& program, uint32_t seed, uint32_t rounds,
                         uint64_t most_instructions = UINT64_MAX);

}  // namespace dosx::cpu
