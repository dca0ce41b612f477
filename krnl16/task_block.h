#pragma once

#include "krnl16/global_heap.h"

namespace dosx::krnl16 {

// What lies behind a task handle. Programs read these few fields where Windows 3.1 has them.
struct TaskBlock {
  std::array<uint8_t, 0x1A> unused_00;
  uint16_t expected_version;
  Handle instance;
  Handle module;
  std::array<uint8_t, 0x40> unused_20;
  Selector psp;
  std::array<uint8_t, 0x90> unused_62;
  std::array<char, 8> name;
  std::array<char, 2> signature{'T', 'D'};
  std::array<uint8_t, 4> unused_fc;
  std::array<uint8_t, 0x100> fpu_state;
};
static_assert(offsetof(TaskBlock, fpu_state) == 0x100);

}  // namespace dosx::krnl16
