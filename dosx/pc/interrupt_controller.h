#pragma once

#include <array>
#include <functional>
#include <optional>

#include "dosx/pc/ports.h"

namespace dosx::pc {

// The AT's pair of 8259s, edge-triggered and with fixed priorities.
class InterruptController {
 public:
  // `line` is told whether an interrupt is waiting for the CPU.
  InterruptController(Ports& ports, std::function<void(bool)> line);

  void raise(uint8_t irq);
  // Withdraws a request that the CPU has not taken yet.
  void lower(uint8_t irq);
  bool is_pending() const { return pending_; }
  // The IRQ is requested or being served, so raising it again now could be lost.
  bool is_busy(uint8_t irq) const;
  // Takes the pending interrupt and gives its vector.
  uint8_t acknowledge();
  // What a handler of `irq` does with its writes to ports 20h and A0h.
  void end_of_interrupt(uint8_t irq);
  void set_masked(uint8_t irq, bool masked);
  uint8_t vector(uint8_t irq) const;

 private:
  struct Chip {
    uint8_t base;
    uint8_t mask;
    uint8_t requested = 0;
    uint8_t in_service = 0;
    uint8_t next_init_word = 0;  // 2 to 4 during initialisation.
    bool wants_word_4 = false;
    bool automatic_eoi = false;
    bool reads_in_service = false;

    std::optional<uint8_t> next(uint8_t cascaded) const;
    void take(uint8_t line);
    void write_command(uint8_t value);
    void write_data(uint8_t value);
  };

  uint8_t cascade() const;
  void update();

  std::array<Chip, 2> chips_{Chip{0x08, 0xF8}, Chip{0x70, 0xDD}};
  std::function<void(bool)> line_;
  bool pending_ = false;
};

}  // namespace dosx::pc
