#include "tests/cpu_comparison/random_code.h"

#include "dosx/cpu/decoder.h"
#include "tests/cpu/undefined_flags.h"

namespace dosx::cpu {

uint32_t RandomCode::value() {
  constexpr std::array edges{0U, 0x80U, 0x100U, 0x2000U, 0x3000U, 0x8000U, 0x10000U, 0x80000000U};
  switch (below(8)) {
    case 0: return static_cast<uint32_t>(engine_());
    case 1: return pick(edges) + below(9) - 4;
    case 2: return below(40);
    default: return 0x1000 + below(0x3000);
  }
}

Bytes RandomCode::bytes(uint32_t count) {
  Bytes made(count);
  for (uint8_t& byte : made) byte = low_byte(below(0x100));
  return made;
}

std::pair<Bytes, Instruction> RandomCode::instruction(
    const std::function<bool(const Instruction&)>& accept) {
  constexpr std::array<uint8_t, 6> overrides{0x26, 0x2E, 0x36, 0x3E, 0x64, 0x65};
  constexpr std::array<uint8_t, 7> groups{0xF6, 0xF7, 0xFF, 0xC1, 0xD3, 0xD2, 0x8E};
  for (;;) {
    Bytes code;
    if (one_in(4)) code.push_back(0x66);
    if (one_in(8)) code.push_back(0x67);
    if (one_in(8)) code.push_back(pick(overrides));
    if (one_in(8)) code.push_back(one_in(2) ? 0xF2 : 0xF3);
    const bool escaped = one_in(4);
    if (escaped) code.push_back(0x0F);
    code.push_back(!escaped && one_in(8) ? pick(groups) : low_byte(below(0x100)));
    code.push_back(low_byte(below(0x100)));
    if (one_in(4)) code.push_back(low_byte(below(0x100)));
    for (int i = 0; i < 3; ++i) {
      const uint32_t number = value();
      for (int shift = 0; shift < 32; shift += 8) code.push_back(low_byte(number >> shift));
    }
    const auto decoded = decode(code, big_);
    if (!decoded || !accept(*decoded)) continue;
    const Instruction& in = *decoded;
    if (has_undefined_result(in)) continue;
    code.resize(in.length);
    return {code, in};
  }
}

}  // namespace dosx::cpu
