#pragma once

#include <array>
#include <cstdint>

namespace dosx::cpu {

// What FNSAVE writes in 32-bit protected mode.
struct FpuImage {
  static constexpr uint32_t environment_words = 7;
  static constexpr uint32_t stack_bytes = 80;

  uint32_t control = 0x037F;
  uint32_t status = 0;
  uint32_t tags = 0xFFFF;
  std::array<uint32_t, 4> pointers{};
  std::array<uint8_t, stack_bytes> stack{};

  bool operator==(const FpuImage&) const = default;
};
static_assert(sizeof(FpuImage) == 108);

// The guest's x87 is the host's own, borrowed at the first use and given back before other host
// code runs. The host's pointers to the last instruction are useless, so they are kept here.
struct Fpu {
  static constexpr uint16_t exception_bits = 0x003F;
  static constexpr uint16_t error_summary = 0x0080;
  static constexpr uint16_t error_bits = 0x80FF;  // What FNCLEX clears.

  struct Pointers {
    uint32_t code_offset = 0;
    uint16_t code_selector = 0;
    uint16_t opcode = 0;
    uint32_t data_offset = 0;
    uint16_t data_selector = 0;
  };

  void borrow() {
    if (borrowed) return;
    asm volatile("fnstcw %0; frstor %1" : "=m"(host_control) : "m"(image));
    borrowed = true;
  }
  void give_back() {
    if (!borrowed) return;
    asm volatile("fnsave %0; fldcw %1" : "=m"(image) : "m"(host_control));
    borrowed = false;
  }
  bool masks_all() const { return (image.control & exception_bits) == exception_bits; }

  FpuImage image;  // While borrowed, only the control word is up to date.
  Pointers last;
  // The status bits of an exception that has been reported. The guest goes on seeing them, but
  // they are cleared on the host, where they would raise a signal.
  uint16_t reported = 0;
  uint16_t host_control = 0;
  bool borrowed = false;
};

}  // namespace dosx::cpu
