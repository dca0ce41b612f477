#pragma once

#include "dosx/abi/export.h"
#include "krnl16/global_heap.h"

namespace dosx::krnl16::api {

// Windows leaves the results of its heap functions in CX as well, where assembly code tests them
// with JCXZ.
struct AlsoInCx {
  AlsoInCx(uint16_t result = 0) : value(result) {}
  AlsoInCx(Handle result) : value(word_of(result)) {}

  uint16_t value;
};

}  // namespace dosx::krnl16::api

template <>
struct dosx::abi::Wire<dosx::krnl16::api::AlsoInCx> {
  static void give(auto& /*context*/, Frame& frame, krnl16::api::AlsoInCx result) {
    frame.give(result.value);
    frame.machine.cpu.registers().set(cpu::Reg16::cx, result.value);
  }
};
