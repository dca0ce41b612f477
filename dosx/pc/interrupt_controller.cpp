#include "dosx/pc/interrupt_controller.h"

#include <bit>

namespace dosx::pc {
namespace {

constexpr uint8_t cascade_line = 2;

constexpr uint8_t irq_bit(uint8_t irq) { return low_byte(1U << (irq & 7)); }
constexpr void clear_bits(uint8_t& bits, uint8_t which) { bits = low_byte(bits & ~which); }

}  // namespace

std::optional<uint8_t> InterruptController::Chip::next(uint8_t cascaded) const {
  const int line = std::countr_zero(low_byte((requested | cascaded) & ~mask));
  if (line >= std::countr_zero(in_service)) return std::nullopt;
  return static_cast<uint8_t>(line);
}

void InterruptController::Chip::take(uint8_t line) {
  clear_bits(requested, irq_bit(line));
  if (!automatic_eoi) in_service |= irq_bit(line);
}

void InterruptController::Chip::write_command(uint8_t value) {
  if ((value & 0x10) != 0) {
    *this = {.base = base, .mask = 0, .next_init_word = 2, .wants_word_4 = (value & 1) != 0};
  } else if ((value & 0x08) != 0) {
    if ((value & 2) != 0) reads_in_service = (value & 1) != 0;
  } else if ((value & 0x60) == 0x60) {
    clear_bits(in_service, irq_bit(value));
  } else if ((value & 0x20) != 0) {
    in_service &= low_byte(in_service - 1U);
  }
}

void InterruptController::Chip::write_data(uint8_t value) {
  switch (next_init_word) {
    case 2:
      base = value & 0xF8;
      next_init_word = 3;
      break;
    case 3: next_init_word = wants_word_4 ? 4 : 0; break;
    case 4:
      automatic_eoi = (value & 2) != 0;
      next_init_word = 0;
      break;
    default: mask = value;
  }
}

InterruptController::InterruptController(Ports& ports, std::function<void(bool)> line)
    : line_(std::move(line)) {
  for (const uint16_t first : {uint16_t{0x20}, uint16_t{0xA0}}) {
    Chip& chip = chips_[first >> 7];
    ports.attach(
        first, 2,
        [&chip](uint16_t port) {
          if ((port & 1) != 0) return chip.mask;
          return chip.reads_in_service ? chip.in_service : chip.requested;
        },
        [this, &chip](uint16_t port, uint8_t value) {
          (port & 1) != 0 ? chip.write_data(value) : chip.write_command(value);
          update();
        });
  }
}

uint8_t InterruptController::cascade() const {
  return chips_[1].next(0) ? irq_bit(cascade_line) : 0;
}

void InterruptController::update() {
  pending_ = chips_[0].next(cascade()).has_value();
  line_(pending_);
}

void InterruptController::raise(uint8_t irq) {
  chips_[irq >> 3].requested |= irq_bit(irq);
  update();
}

void InterruptController::lower(uint8_t irq) {
  clear_bits(chips_[irq >> 3].requested, irq_bit(irq));
  update();
}

bool InterruptController::is_busy(uint8_t irq) const {
  const Chip& chip = chips_[irq >> 3];
  return ((chip.requested | chip.in_service) & irq_bit(irq)) != 0;
}

uint8_t InterruptController::acknowledge() {
  constexpr uint8_t spurious = 7;
  uint8_t irq = chips_[0].next(cascade()).value_or(spurious);
  chips_[0].take(irq);
  if (irq == cascade_line) {
    irq = 8 + chips_[1].next(0).value_or(spurious);
    chips_[1].take(irq);
  }
  update();
  return vector(irq);
}

void InterruptController::end_of_interrupt(uint8_t irq) {
  constexpr uint8_t command = 0x20;
  if (irq >= 8) chips_[1].write_command(command);
  chips_[0].write_command(command);
  update();
}

void InterruptController::set_masked(uint8_t irq, bool masked) {
  uint8_t& mask = chips_[irq >> 3].mask;
  clear_bits(mask, irq_bit(irq));
  if (masked) mask |= irq_bit(irq);
  update();
}

uint8_t InterruptController::vector(uint8_t irq) const {
  return low_byte(chips_[irq >> 3].base + (irq & 7U));
}

}  // namespace dosx::pc
