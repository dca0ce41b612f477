#pragma once

#include <cstdint>

namespace dosx::cpu {

enum class Exception : uint8_t {
  divide_error = 0x00,
  debug = 0x01,
  breakpoint = 0x03,
  overflow = 0x04,
  bound_range = 0x05,
  invalid_opcode = 0x06,
  no_coprocessor = 0x07,
  segment_not_present = 0x0B,
  stack_fault = 0x0C,
  general_protection = 0x0D,
  page_fault = 0x0E,
};

// Thrown by an operation that the CPU refuses. The operation has changed nothing.
struct Fault {
  Exception exception;
  uint32_t error_code = 0;
  // A literal that completes a crash report, such as "offset beyond the segment limit".
  const char* cause = "";
  // The segment at fault, or for a page fault the linear address.
  uint32_t subject = 0;
};

}  // namespace dosx::cpu
