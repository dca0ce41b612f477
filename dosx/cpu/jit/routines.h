#pragma once

#include <array>
#include <cstdint>

namespace dosx::cpu::jit {

// Generated code that all units share, by its offset in the cache.
struct Routines {
  // A host function without arguments, which runs Frame::entry.
  uint32_t enter = 0;
  // Returns from `enter`. EIP has been stored.
  uint32_t leave = 0;
  // Jumped to with a site's number in ECX, and any missed address in R10.
  uint32_t interpret = 0;
  // By Space and Access, and called: ECX = how many bytes the partial map has open at R10.
  std::array<std::array<uint32_t, 2>, 2> room{};
};

// Gives the code to go on with, or null to leave.
using SlowPath = const uint8_t* (*)(void* owner) noexcept;

}  // namespace dosx::cpu::jit
