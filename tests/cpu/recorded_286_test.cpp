// Replays SingleStepTests/80286: single instructions recorded from a real 80286, in real mode.
// DOSX_286_VECTORS names a folder of its unzipped .MOO files.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cstdlib>

#include "dosx/cpu/decoder.h"
#include "tests/cpu/bare_cpu.h"
#include "tests/cpu/undefined_flags.h"
#include "tests/support/files.h"

namespace dosx::cpu {
namespace {

template <typename T>
T take(std::string_view& bytes) {
  T value{};
  bytes.copy(reinterpret_cast<char*>(&value), sizeof(T));
  bytes.remove_prefix(sizeof(T));
  return value;
}

template <typename Visit>
void for_each_chunk(std::string_view bytes, Visit visit) {
  while (!bytes.empty()) {
    const std::string_view tag = bytes.substr(0, 4);
    bytes.remove_prefix(4);
    const auto size = take<uint32_t>(bytes);
    visit(tag, bytes.substr(0, size));
    bytes.remove_prefix(size);
  }
}

struct RecordedState {
  // The file's order: four general registers, the segments, four more, IP and the flags.
  static constexpr std::array general{Reg16::ax, Reg16::bx, Reg16::cx, Reg16::dx,
                                      Reg16::sp, Reg16::bp, Reg16::si, Reg16::di};
  static constexpr std::array segments{Seg::cs, Seg::ss, Seg::ds, Seg::es};
  static constexpr size_t first_segment = 4;
  static constexpr size_t ip = 12;
  static constexpr size_t flags = 13;
  static constexpr size_t slot_of_general(size_t i) { return i < 4 ? i : i + 4; }

  void update(std::string_view chunk) {
    for_each_chunk(chunk, [&](std::string_view tag, std::string_view body) {
      if (tag == "REGS") {
        const auto present = take<uint16_t>(body);
        for (size_t i = 0; i < words.size(); ++i) {
          if ((present >> i & 1) != 0) words[i] = take<uint16_t>(body);
        }
      } else if (tag == "RAM ") {
        for (auto count = take<uint32_t>(body); count > 0; --count) {
          const Linear address{take<uint32_t>(body)};
          ram.emplace_back(address, take<uint8_t>(body));
        }
      }
    });
  }

  std::array<uint16_t, 14> words{};
  std::vector<std::pair<Linear, uint8_t>> ram;
};

struct Recording {
  explicit Recording(std::string_view chunk) {
    index = take<uint32_t>(chunk);
    for_each_chunk(chunk, [&](std::string_view tag, std::string_view body) {
      if (tag == "NAME") name = body.substr(4);
      if (tag == "BYTS") bytes.assign(body.begin() + 4, body.end());
      if (tag == "EXCP") vector = take<uint8_t>(body);
      if (tag == "INIT") before.update(body);
      if (tag == "FINA") {
        after.words = before.words;
        after.update(body);
      }
    });
  }

  uint32_t index;
  std::string name;
  Bytes bytes;
  std::optional<uint8_t> vector;
  RecordedState before;
  RecordedState after;
};

// The 286 allows LOCK anywhere, stops at ten bytes, and knows neither FS nor GS. Its x87 was
// absent.
bool differs_on_a_486(const Recording& recording, const Instruction& in) {
  const auto prefixes = std::span(recording.bytes).first(in.length - 1U);
  const bool locked = std::ranges::count(prefixes, 0xF0) != 0;
  const bool names_new_segment = (in.op == Op::read_segment && in.source.reg >= 4) ||
                                 (in.op == Op::load_segment && in.target.reg >= 4);
  const bool too_long = recording.bytes.size() > 10 + sizeof(hlt_opcode) ||
                        (in.op == Op::invalid &&
                         recording.vector == static_cast<uint8_t>(Exception::general_protection));
  return (locked && in.op == Op::invalid) || too_long || names_new_segment || in.op == Op::x87;
}

// Says how the CPU departs from the recording, if it does.
std::string replay(BareCpu& bare, const Recording& recording, const Instruction& in) {
  using State = RecordedState;
  constexpr uint32_t flags_of_a_286 = 0x0FFF;
  const auto& before = recording.before.words;
  for (const auto& [address, byte] : recording.before.ram) bare.memory.write(address, byte);
  for (size_t i = 0; i < 8; ++i)
    bare.regs.set(State::general[i], before[State::slot_of_general(i)]);
  bare.cpu.jump_far(before[State::first_segment], before[State::ip]);
  for (size_t i = 1; i < 4; ++i) {
    bare.cpu.load_segment(State::segments[i], before[State::first_segment + i]);
  }
  const uint32_t compared = flags_of_a_286 & ~undefined_flags(in, bare.regs.get(Reg8::cl));
  // The trap flag ends the run after one instruction, or one element of a string.
  bare.cpu.load_flags(before[State::flags] | flag::trap, Width::word);
  Exit exit;
  const auto stepped = [&] {
    return exit.reason == Exit::Reason::exception && exit.fault.exception == Exception::debug;
  };
  do {
    exit = bare.cpu.run(1);
  } while (stepped() && in.repeat != Repeat::none && bare.regs.eip == before[State::ip]);

  std::optional<uint8_t> vector;
  if (exit.reason == Exit::Reason::interrupt) vector = low_byte(exit.number);
  if (exit.reason == Exit::Reason::exception && !stepped()) {
    // The 286 has no separate stack fault in real mode.
    const bool stack = exit.fault.exception == Exception::stack_fault;
    vector = static_cast<uint8_t>(stack ? Exception::general_protection : exit.fault.exception);
  }
  // Some byte quotients that are far too large slip through the 286 as -128.
  const bool slipped =
      in.op == Op::idiv && in.size == 1 && low_byte(recording.after.words[0]) == 0x80;
  if (slipped && vector == static_cast<uint8_t>(Exception::divide_error)) return "";
  if (vector != recording.vector) {
    return fmt::format("vector {}, not {}", vector.value_or(255), recording.vector.value_or(255));
  }
  if (vector) return "";

  auto got = recording.after.words;
  for (size_t i = 0; i < 8; ++i) got[State::slot_of_general(i)] = bare.regs.get(State::general[i]);
  for (size_t i = 0; i < 4; ++i)
    got[State::first_segment + i] = bare.cpu.segment(State::segments[i]);
  // The recording ends with a HLT.
  got[State::ip] = low_word(bare.regs.eip + (in.op == Op::hlt ? 0 : 1));
  got[State::flags] ^= low_word((got[State::flags] ^ bare.regs.eflags) & compared & ~flag::trap);
  for (size_t i = 0; i < got.size(); ++i) {
    if (got[i] == recording.after.words[i]) continue;
    return fmt::format("register {} is {:04X}, not {:04X}", i, got[i], recording.after.words[i]);
  }
  for (const auto& [address, byte] : recording.after.ram) {
    const uint32_t wrong = bare.memory.read<uint8_t>(address) ^ byte;
    // PUSHF shows the trap flag that this test sets, and flags that the 286 lacks.
    if (wrong != 0 && (in.op != Op::pushf || (wrong & 0x0E) != 0)) {
      return fmt::format("the byte at {:X} is not {:02X}", address.value, byte);
    }
  }
  return "";
}

TEST(Recorded286, EveryInstructionActsAsOnTheHardware) {
  const char* folder = std::getenv("DOSX_286_VECTORS");
  if (folder == nullptr) GTEST_SKIP() << "DOSX_286_VECTORS is not set";
  BareCpu bare(Core::interpreter);
  uint32_t replayed = 0;
  uint32_t passed_over = 0;
  for (const auto& file : std::filesystem::directory_iterator(folder)) {
    if (file.path().extension() != ".MOO") continue;
    uint32_t failures = 0;
    for_each_chunk(test::read_file(file.path()), [&](std::string_view tag, std::string_view body) {
      if (tag != "TEST") return;
      const Recording recording(body);
      const auto in = decode(recording.bytes, false);
      if (!in || differs_on_a_486(recording, *in)) return void(++passed_over);
      ++replayed;
      const std::string difference = replay(bare, recording, *in);
      if (difference.empty() || ++failures > 3) return;
      ADD_FAILURE() << file.path().filename() << " #" << recording.index << " " << recording.name
                    << ": " << difference;
    });
  }
  EXPECT_GT(replayed, 0U);
  fmt::print("{} recordings replayed, {} passed over\n", replayed, passed_over);
}

}  // namespace
}  // namespace dosx::cpu
