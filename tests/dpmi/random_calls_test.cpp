// Whatever a client passes, the host stays whole and takes everything back at the end.

#include <random>

#include "dosx/dpmi/int31.h"
#include "tests/support/rig.h"

namespace dosx::dpmi {
namespace {

using namespace cpu::names;

class RandomClient : public test::Rig {
 public:
  explicit RandomClient(uint32_t seed) : random_(seed) {
    settings.memory.extended = 4 * config::mib;
    for (uint32_t number = 0; number < 0x1000; ++number) {
      if (find_function(low_word(number)) != nullptr) functions_.push_back(low_word(number));
    }
    start(seed % 2 == 0 ? "dpmi/remote16.com" : "dpmi/remote32.com");
  }

  void make_calls(int count) {
    pc::Machine& machine = system().machine;
    machine.ports.attach(
        0xE9, 1, [](uint16_t) { return uint8_t{}; },
        [&, count](uint16_t, uint8_t) mutable {
          if (count-- == 0) machine.stop({});
          choose_arguments(machine.cpu.registers());
        });
    // Ten times what the calls need. Some of them leave the guest in an endless loop.
    machine.run(std::chrono::milliseconds(10));
  }

 private:
  uint32_t draw(size_t bound) { return static_cast<uint32_t>(random_() % bound); }

  // Earlier results make handles, selectors and addresses that exist.
  void choose_arguments(cpu::Registers& registers) {
    for (const cpu::Reg32 reg : {eax, ebx, ecx, edx, esi, edi}) seen_.push_back(registers.get(reg));
    for (const cpu::Reg32 reg : {ebx, ecx, edx, esi, edi}) {
      const std::array<uint32_t, 6> choices{0,
                                            draw(4),
                                            draw(8) * page_size + 0x1000,
                                            draw(UINT32_MAX),
                                            seen_[draw(seen_.size())],
                                            registers.get(reg)};
      registers.set(reg, choices[draw(choices.size())]);
    }
    registers.set(eax, functions_[draw(functions_.size())]);
  }

  std::mt19937 random_;
  std::vector<uint16_t> functions_;
  std::vector<uint32_t> seen_;
};

TEST(RandomCalls, LeaveNothingBehindOnceTheClientHasEnded) {
  for (uint32_t seed = 0; seed < 60; ++seed) {
    RandomClient guest(seed);
    guest.make_calls(300);
    Host& host = guest.system().dpmi;
    if (Client* client = host.clients.primary()) host.clients.exit(*client, 0);
    if (host.providers.is_registered({})) continue;
    EXPECT_EQ(host.clients.primary(), nullptr) << "seed " << seed;
    EXPECT_EQ(host.memory.budget().committed(), 0) << "seed " << seed;
    EXPECT_EQ(host.memory.locks().available(), host.memory.locks().limit()) << "seed " << seed;
    EXPECT_TRUE(host.ldt.owned_by({}).empty()) << "seed " << seed;
  }
}

}  // namespace
}  // namespace dosx::dpmi
