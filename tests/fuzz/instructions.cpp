// Machine code, on the interpreter and on the JIT, which must agree.

#include <cstring>

#include "dosx/cpu/decoder.h"
#include "tests/cpu/undefined_flags.h"
#include "tests/cpu_comparison/random_program.h"
#include "tests/fuzz/target.h"

namespace dosx::fuzz {
namespace {

// The code follows this.
struct CodeHeader {
  uint8_t layout;
  uint8_t pace;
  uint16_t seed;
  uint16_t entry;
};

constexpr uint8_t compare_al = 0x3C;

// Whether an instruction may come while the flags of `undefined` are.
bool tolerates(const cpu::Instruction& in, uint32_t undefined) {
  constexpr std::array tested{cpu::flag::overflow, cpu::flag::carry, cpu::flag::zero};
  const size_t condition = in.condition() / 2;
  return in.op == cpu::Op::setcc && in.target.is_reg() && condition < tested.size() &&
         (tested[condition] & undefined) == 0;
}

// Keeps every instruction whose result is defined, and puts a CMP after flags that are not.
cpu::Program program_from(const CodeHeader& header, std::span<const uint8_t> bytes) {
  cpu::Program program{static_cast<cpu::Layout>(header.layout % cpu::layout_count)};
  const auto add = [&](std::span<const uint8_t> instruction) {
    program.starts.insert(program.end());
    program.code.insert(program.code.end(), instruction.begin(), instruction.end());
  };
  constexpr std::array<uint8_t, 2> define_flags{compare_al, 0};
  uint32_t undefined = 0;
  while (const auto in = cpu::decode(bytes, program.is_big())) {
    const auto instruction = bytes.first(in->length);
    bytes = bytes.subspan(in->length);
    if (cpu::has_undefined_result(*in)) continue;
    if (undefined == 0 || !tolerates(*in, undefined)) {
      if (undefined != 0 && instruction[0] != compare_al) add(define_flags);
      undefined = cpu::undefined_flags(*in);
    }
    add(instruction);
  }
  if (undefined != 0) add(define_flags);
  add(std::array{cpu::hlt_opcode});
  const auto entry = program.starts.lower_bound(cpu::Program::origin + header.entry);
  program.entry = entry != program.starts.end() ? *entry : cpu::Program::origin;
  return program;
}

std::string with_header(const CodeHeader& header, std::string_view code) {
  return std::string(reinterpret_cast<const char*>(&header), sizeof(header)).append(code);
}

Seeds code_seeds() {
  Seeds seeds;
  for (uint8_t seed = 0; seed < 64; ++seed) {
    const cpu::Program program = cpu::random_program(seed);
    seeds.push_back(with_header({static_cast<uint8_t>(program.layout), low_byte(seed / 4U), seed,
                                 low_word(program.entry - cpu::Program::origin)},
                                std::string(program.code.begin(), program.code.end())));
  }
  seeds.push_back(with_header({}, test::read_file(test::build_path("examples/hostinfo.com"))));
  return seeds;
}

bool run_code(Sandbox& /*sandbox*/, std::string_view input) {
  CodeHeader header{};
  if (input.size() < sizeof(header)) return false;
  std::memcpy(&header, input.data(), sizeof(header));
  input.remove_prefix(sizeof(header));
  const cpu::Program program =
      program_from(header, {reinterpret_cast<const uint8_t*>(input.data()), input.size()});
  // Only code that gets hot is joined into larger units, and that takes many rounds.
  const bool gets_hot = header.pace % 16 == 15;
  const cpu::Comparison comparison =
      cpu::compare_cores(gets_hot ? cpu::Core::jit : cpu::Core::eager_jit, program, header.seed,
                         gets_hot ? 130 : 3, gets_hot ? 20'000 : 5000);
  require(comparison.difference.empty(), comparison.difference);
  return true;
}

}  // namespace

Target cpu_target() { return {"cpu", Shape::image, 0x200, code_seeds, run_code}; }

}  // namespace dosx::fuzz
