#pragma once

#include <array>

#include "dosx/cpu/segment.h"

namespace dosx::cpu::jit {

inline constexpr uint32_t granule_shift = 8;
inline constexpr uint32_t granule_size = 1U << granule_shift;
// The most bytes that one check of generated code may vouch for.
inline constexpr uint32_t max_check_range = granule_size - 1;
// Generated code comes back after about this many instructions, which bounds its call stack.
inline constexpr int64_t max_slice = 1 << 16;

// Generated code names memory by linear address, or by offset in the flat segment.
enum class Space : uint8_t { linear, flat };

// Which memory of one space generated code may touch directly. All zeros means none.
struct OpenMap {
  // A granule that is open only in part.
  struct Partial {
    static constexpr uint32_t count = 256;
    // Added to an address in the granule, a tag gives a negative number of one byte.
    static int64_t tag_of(uint32_t granule) { return ~int64_t{granule} * granule_size; }
    std::array<int64_t, count> tags;
    // By the low word of an address: how many bytes are open from there on.
    std::array<uint8_t, size_t{count} * granule_size> room;
  };

  std::array<Partial, 2> partial;  // By Access.
  // By granule and Access: 1 if any range that starts in the granule is open.
  std::array<std::array<uint8_t, 2>, size_t{1} << (32 - granule_shift)> whole;
};

// What a selector may be loaded as.
enum class Load : uint8_t { data, small_stack, big_stack };

// Each maps the second byte of EFLAGS to something.
enum class FlagTable : uint8_t { cld, std, cli, sti, direction };

// All that generated code uses besides the Processor. It starts as zeros, and is sparse.
struct Frame {
  static constexpr size_t words = 0x10000;
  template <typename T>
  using ByWord = std::array<T, words>;

  uint64_t host_stack;
  uint64_t guest_stack;
  int64_t budget_bias;  // What turns Processor::budget into the budget register.
  uint8_t* home;
  uint8_t* memory;  // For the memory register: `home`, or the start of the flat segment.
  const uint8_t* entry;
  uint32_t site;    // The slow site that has been reached.
  uint32_t missed;  // The address whose check failed there.
  uint32_t scratch;
  std::array<std::array<uint8_t, 256>, 5> flag_tables;

  // Translated blocks, by the low word of EIP plus context. The key is the complement of EIP.
  ByWord<int64_t> target_keys;
  ByWord<const uint8_t*> targets;

  // By selector: what loading it gave, while its descriptor has not changed.
  std::array<ByWord<uint8_t>, 3> loadable;        // By Load.
  std::array<ByWord<uint16_t>, 2> code_contexts;  // By Mode; 0 if unknown. 16-bit code only.
  alignas(64) ByWord<Segment> segments;

  // Guest calls are host calls, so that the host predicts their returns. The spare room is for
  // signal handlers.
  alignas(64) std::array<std::array<uint64_t, 2>, max_slice + 0x2000> call_stack;

  std::array<OpenMap, 2> maps;  // By Space.
};

template <typename Enum>
constexpr size_t index_of(Enum value) {
  return static_cast<size_t>(value);
}

// What a translation takes for granted about the CPU.
struct Context {
  // Added to the number of the code segment.
  static constexpr uint16_t big_stack_bit = 1;
  static constexpr uint16_t flat_bit = 2;
  static constexpr uint16_t state_bits = 3;
  static constexpr uint16_t count = 0x8000;

  uint16_t number = 0;
  Mode mode = Mode::real;
  bool big = false;
  uint32_t base = 0;
  uint64_t extent = 0;  // CS has at least this many offsets.

  bool has_big_stack() const { return (number & big_stack_bit) != 0; }
  // DS and SS both cover exactly the flat segment.
  bool is_flat() const { return (number & flat_bit) != 0; }
};

}  // namespace dosx::cpu::jit
