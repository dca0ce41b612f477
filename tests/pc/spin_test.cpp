// Loops that call no service.

#include "tests/pc/bare_pc.h"

namespace dosx::test {
namespace {

struct Loop : BarePc {
  // The share of the time for which the host sleeps.
  long double rest_in(std::initializer_list<uint8_t> code) {
    machine.cpu.load_segment(ds, buffer.segment);
    machine.jump(place(code));
    resume(100ms);
    return machine.idle_time() / 100.0ms;
  }
};

TEST_F(Loop, OneThatComesBackToTheSameStateRests) {
  // inc word [0]; push ax; pop ax; dec word [0]; jmp back
  EXPECT_GT(rest_in({0xFF, 0x06, 0, 0, 0x50, 0x58, 0xFF, 0x0E, 0, 0, 0xEB, 0xF4}), 0.8);
}

TEST_F(Loop, OneThatCountsInMemoryAloneDoesNot) {
  // inc dword [0]; xor ax, ax; jmp back
  EXPECT_EQ(rest_in({0x66, 0xFF, 0x06, 0, 0, 0x31, 0xC0, 0xEB, 0xF7}), 0);
}

TEST_F(Loop, OneThatCountsInTheCoprocessorDoesNot) {
  // fld1; fld1; fadd st0, st1; jmp to the fadd
  EXPECT_EQ(rest_in({0xD9, 0xE8, 0xD9, 0xE8, 0xD8, 0xC1, 0xEB, 0xFC}), 0);
}

TEST_F(Loop, OneThatWatchesAPortDoesNot) {
  // in al, 61h; xor ax, ax; jmp back
  EXPECT_EQ(rest_in({0xE4, 0x61, 0x31, 0xC0, 0xEB, 0xFA}), 0);
}

}  // namespace
}  // namespace dosx::test
