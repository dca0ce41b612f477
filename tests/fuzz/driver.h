#pragma once

#include "tests/fuzz/short_run.h"
#include "tests/fuzz/step.h"

namespace dosx::fuzz {

// Takes over a guest, and makes it carry out steps. The code that asks for the next step runs in
// either mode, so a sequence goes on inside the handlers and callbacks that it installs.
class Driver {
 public:
  // As Operand::Kind::name numbers them.
  static constexpr auto names = std::to_array<std::string_view>({"A.TXT",
                                                                 "NEW.TXT",
                                                                 "SUB",
                                                                 "*.*",
                                                                 "EXIT.COM",
                                                                 "SUB\\A long name.text",
                                                                 "D:\\KEPT.TXT",
                                                                 "CON",
                                                                 "NUL",
                                                                 "OUT\\SECRET.TXT",
                                                                 "C:\\",
                                                                 "COMMAND.COM",
                                                                 "NEXT.COM",
                                                                 "PRN",
                                                                 "CLOCK$",
                                                                 "DOSX.TMP\\T",
                                                                 {"\0A       TXT", 12},
                                                                 {"\0???????????", 12},
                                                                 "\x1B[2J\x9B$"});
  // As Step::Kind::other_call numbers them.
  static constexpr auto vectors = std::to_array<uint8_t>(
      {0x21, 0x31, 0x2F, 0x10, 0x15, 0x16, 0x33, 0x1A, 0x2E, 0x25, 0x29, 0x28, 0x27,
       0x23, 0x24, 0x08, 0x09, 0x1C, 0x11, 0x13, 0x14, 0x17, 0x41, 0x74, 0x60, 0x00});

  // `steps` must outlive the object.
  Driver(app::System& system, const Sandbox& sandbox, uint8_t own_vector, std::string_view steps);

  // The guest's next instruction asks for the first step.
  void take_over();

 private:
  void take_step();
  uint32_t value_of(Operand operand, uint32_t kept);
  void load_registers(const Step& step);
  Linear table(uint8_t choice);
  uint16_t host_segment() const;

  app::System& system_;
  pc::Machine& machine_ = system_.machine;
  cpu::Cpu& cpu_ = machine_.cpu;
  uint8_t own_vector_;
  std::string_view steps_;
  RealPtr entry_;
  std::array<uint16_t, 0x100> interrupts_{};  // The offsets of code, by vector.
  std::vector<uint16_t> transfers_;
  std::vector<uint32_t> earlier_;
  uint16_t own_code_ = 0;
  Linear data_;
};

}  // namespace dosx::fuzz
