#pragma once

#include <array>
#include <cstdint>

#include "tests/fuzz/target.h"

namespace dosx::fuzz {

#pragma pack(push, 1)

// A register's value. Most values that mean something to a service cannot be guessed.
struct Operand {
  enum class Kind : uint8_t {
    word,
    as_it_is,
    small,
    earlier,        // What a register held after an earlier step, counting back from the last.
    name,           // The offset of one of the file names in the guest's data.
    own_segment,    // CS, DS, SS or ES.
    driver_offset,  // The offset of the code that takes the next step, for use as a handler.
    driver_segment,
    pages,
    shifted,
    negative,
    selector,
    count
  };
  Kind kind = Kind::word;
  uint16_t value = 0;
};

// One thing that a guest does. Any bytes make a step: numbers wrap around to those that exist.
struct Step {
  enum class Kind : uint8_t {
    call,        // The target's own interrupt.
    other_call,  // The interrupt that `detail` picks.
    jump,        // The return, fault or far transfer that `detail` picks, to CX:DX.
    load,        // BX, into the segment register `detail`.
    poke,        // Bytes of CX to DI, at offset AX of the table that `detail` picks.
    point,       // The far pointer CX:DX, at the same place.
    port,        // Writes BL to port AX, and reads it.
    count
  };
  Kind kind = Kind::call;
  uint8_t detail = 0;
  uint16_t ax = 0;
  Operand bx, cx, dx, si, di;
  uint8_t spare = 0;
};
static_assert(sizeof(Step) == record_size);

#pragma pack(pop)

}  // namespace dosx::fuzz
