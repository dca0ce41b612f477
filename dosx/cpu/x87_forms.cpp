#include "dosx/cpu/x87_forms.h"

#include <array>

namespace dosx::cpu {

X87Form x87_form(const Instruction& instruction) {
  using enum X87Form::Kind;
  const uint8_t escape = instruction.opcode & 7;
  if (instruction.target.is_memory()) {
    static constexpr std::array<uint8_t, 4> arithmetic_sizes{4, 4, 8, 2};
    // clang-format off
    static constexpr std::array<std::array<X87Form, 8>, 4> transfers{{
        {{{load, 4}, {}, {store, 4}, {store, 4},
          {load_environment}, {load_control, 2}, {store_environment}, {store_control, 2}}},
        {{{load, 4}, {}, {store, 4}, {store, 4}, {}, {load, 10}, {}, {store, 10}}},
        {{{load, 8}, {}, {store, 8}, {store, 8}, {restore}, {}, {save}, {store_status, 2}}},
        {{{load, 2}, {}, {store, 2}, {store, 2}, {load, 10}, {load, 8}, {store, 10}, {store, 8}}},
    }};
    // clang-format on
    return escape % 2 == 0 ? X87Form{load, arithmetic_sizes[escape / 2]}
                           : transfers[escape / 2][instruction.modrm >> 3 & 7];
  }
  switch (x87_opcode(instruction)) {
    case 0x3E0:  // The 8087's FENI and FDISI, and the 287's FSETPM.
    case 0x3E1:
    case 0x3E4: return {ignored};
    case 0x3E2: return {clear_exceptions};
    case 0x3E3: return {initialise};
    case 0x7E0: return {store_status};
    default: break;
  }
  // For each escape byte, a bit for each ModR/M byte from C0h that the 486 accepts.
  static constexpr std::array<uint64_t, 8> accepted{
      0xFFFFFFFFFFFFFFFF, 0xFFFF7F33FF01FFFF, 0x0000020000000000, 0,
      0xFFFFFFFFFFFFFFFF, 0x0000FFFFFFFFFFFF, 0xFFFFFFFF02FFFFFF, 0x00000000FFFFFFFF};
  return {(accepted[escape] >> (instruction.modrm & 63) & 1) != 0 ? compute : invalid};
}

}  // namespace dosx::cpu
