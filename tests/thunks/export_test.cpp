#include "dosx/abi/export.h"

#include <gtest/gtest.h>

#include "dosx/dpmi/ldt.h"
#include "dosx/platform/fiber.h"
#include "tests/support/fake_clock.h"

namespace dosx::abi {
namespace {

using namespace cpu::names;

struct Seen {
  std::vector<int64_t> values;

  template <typename T>
  T& part() {
    return *this;
  }
};

constexpr Binder<Seen, Convention::left_to_right> far_pascal;
constexpr Binder<Seen, Convention::right_to_left> far_cdecl;

struct Thunks : testing::Test {
  Thunks() {
    log.enable(pc::Channel::api);
    machine.cpu.set_mode(cpu::Mode::protected_mode);
    machine.cpu.load_segment(ss, data.value);
    machine.cpu.registers().set(esp, 0x100);
  }

  void call(const Export<Seen>& function, std::initializer_list<uint16_t> words) {
    for (const uint16_t word : words) machine.cpu.push(word, cpu::Width::word);
    machine.cpu.push(0, cpu::Width::dword);
    Frame frame(machine, "TEST", function.prototype);
    function.call(seen, frame);
  }
  Selector make(const cpu::Descriptor& descriptor) {
    return *ldt.allocate({}, descriptor, dpmi::Origin::client);
  }

  test::FakeClock clock;
  std::string trace;
  pc::Log log{[this](std::string_view line) { trace += line; }};
  pc::Machine machine{clock, log, cpu::Core::interpreter};
  dpmi::Ldt ldt{machine.memory, machine.cpu, 64};
  Selector data = make(dpmi::data_descriptor({0x10000}, 0xFF));
  Seen seen;
};

TEST_F(Thunks, ASignatureGivesPascalArgumentsTheResultAndTheTrace) {
  Bytes(machine, {0x10, data}).put_text("hi");
  const auto function = far_pascal(1, "Mix", [](Seen& to, int16_t small, uint32_t big, Text text) {
    to.values = {small, big, static_cast<int64_t>(text.text().size())};
    return uint32_t{0x12345678};
  });
  call(function, {0xFFFE, 1, 2, data.value, 0x10});
  EXPECT_EQ(function.prototype.popped(), 10);
  EXPECT_EQ(seen.values, (std::vector<int64_t>{-2, 0x10002, 2}));
  EXPECT_EQ(machine.cpu.registers().get(dx), 0x1234);
  EXPECT_EQ(machine.cpu.registers().get(ax), 0x5678);
  EXPECT_TRUE(trace.ends_with("TEST.Mix(FFFE, 00010002, 0087:0010 \"hi\") -> 12345678")) << trace;
}

TEST_F(Thunks, CArgumentsGoTheOtherWayAndRegistersTakeNoStack) {
  machine.cpu.registers().set(bx, 9);
  const auto function = far_cdecl(1, "Sum", [](Seen& to, uint16_t first, In<bx> held, Rest rest) {
    to.values = {first, held.value, rest.arguments.load<uint16_t>()};
  });
  call(function, {7, 5});
  EXPECT_EQ(function.prototype.popped(), 0);
  EXPECT_EQ(seen.values, (std::vector<int64_t>{5, 9, 7}));
}

TEST_F(Thunks, PointersAreCheckedAsTheCpuWouldCheckThem) {
  EXPECT_NO_THROW(Bytes(machine, {0xFE, data}).store(uint16_t{0x4141}));
  EXPECT_THROW(Bytes(machine, {0xFF, data}).store(uint16_t{0}), cpu::Fault);
  EXPECT_THROW(Bytes(machine, {0xFE, data}).text(), cpu::Fault);
  EXPECT_EQ(Bytes(machine, {0xFE, data}).text(2), "AA");
  EXPECT_THROW(Bytes(machine, {}).read(1), cpu::Fault);
  const Bytes code(machine, {0xFE, make(dpmi::code_descriptor({0x10000}, 0xFF))});
  EXPECT_EQ(code.read(1), "A");
  EXPECT_THROW(code.write("B"), cpu::Fault);
}

TEST(Fibers, TakeTurnsAndPassOnWhatTheyThrow) {
  std::string order;
  platform::Fiber fiber([&] {
    order += 'a';
    fiber.suspend();
    order += 'c';
    throw std::runtime_error("out");
  });
  fiber.resume();
  order += 'b';
  EXPECT_FALSE(fiber.is_finished());
  EXPECT_THROW(fiber.resume(), std::runtime_error);
  EXPECT_TRUE(fiber.is_finished());
  EXPECT_EQ(order, "abc");
}

}  // namespace
}  // namespace dosx::abi
