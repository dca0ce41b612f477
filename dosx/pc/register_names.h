#pragma once

#include <array>
#include <string_view>

#include "dosx/cpu/registers.h"

namespace dosx::pc {

using RegisterNames = std::array<std::string_view, 8>;

constexpr std::string_view name_of(cpu::Reg8 reg) {
  return RegisterNames{"al", "cl", "dl", "bl", "ah", "ch", "dh", "bh"}[static_cast<size_t>(reg)];
}

constexpr std::string_view name_of(cpu::Reg32 reg) {
  return RegisterNames{
      "eax", "ecx", "edx", "ebx", "esp", "ebp", "esi", "edi"}[static_cast<size_t>(reg)];
}

constexpr std::string_view name_of(cpu::Reg16 reg) {
  return name_of(static_cast<cpu::Reg32>(reg)).substr(1);
}

constexpr std::string_view name_of(cpu::Seg seg) {
  return RegisterNames{"es", "cs", "ss", "ds", "fs", "gs"}[static_cast<size_t>(seg)];
}

}  // namespace dosx::pc
