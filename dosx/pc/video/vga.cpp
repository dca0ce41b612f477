#include "dosx/pc/video/vga.h"

#include <utility>

namespace dosx::pc {
namespace {

constexpr uint16_t first_vga_port = 0x3B0;
constexpr uint16_t vga_port_count = 0x30;
constexpr uint8_t attribute_index_bits = 0x1F;

uint8_t read_indexed(std::span<const uint8_t> group, uint8_t index) {
  return index < group.size() ? group[index] : 0xFF;
}

void write_indexed(std::span<uint8_t> group, uint8_t index, uint8_t value) {
  if (index < group.size()) group[index] = value;
}

}  // namespace

Vga::Vga(Machine& machine) : memory(machine.memory, registers), clock_(machine.clock) {
  machine.ports.attach(
      first_vga_port, vga_port_count, [this](uint16_t port) { return read_port(decode(port)); },
      [this](uint16_t port, uint8_t value) { write_port(decode(port), value); });
}

// The CRTC and the status answer at either 3Bxh or 3Dxh.
uint16_t Vga::decode(uint16_t port) const {
  if (registers.is_colour() || (port & 0xF0) == 0xC0) return port;
  return port ^ (vga_port::crtc ^ vga_port::mono_crtc);
}

uint8_t Vga::read_port(uint16_t port) {
  constexpr uint8_t monitor_sensed = 0x10;
  constexpr uint8_t read_back_latch = 0x22;
  switch (port) {
    case vga_port::attribute: return indexes.attribute;
    case vga_port::attribute_data:
      return read_indexed(registers.attribute, indexes.attribute & attribute_index_bits);
    case vga_port::miscellaneous: return monitor_sensed;
    case vga_port::enable: return 1;
    case vga_port::sequencer: return indexes.sequencer;
    case vga_port::sequencer_data: return read_indexed(registers.sequencer, indexes.sequencer);
    case vga_port::dac_mask: return dac_mask;
    case vga_port::dac_read: return reads_dac_ ? 3 : 0;
    case vga_port::dac_write: return indexes.dac_write;
    case vga_port::dac_data: return next_dac_component(indexes.dac_read);
    case vga_port::feature: return feature_;
    case vga_port::miscellaneous_read: return registers.miscellaneous;
    case vga_port::graphics: return indexes.graphics;
    case vga_port::graphics_data: return read_indexed(registers.graphics, indexes.graphics);
    case vga_port::crtc: return indexes.crtc;
    case vga_port::crtc_data:
      if (indexes.crtc != read_back_latch) return read_indexed(registers.crtc, indexes.crtc);
      return low_byte(memory.latches >> 8 * (registers.graphics[graphics::read_map] & 3));
    case vga_port::status: return read_status();
    default: return 0xFF;
  }
}

void Vga::write_port(uint16_t port, uint8_t value) {
  static constexpr std::array<uint8_t, graphics::count> graphics_bits{0x0F, 0x0F, 0x0F, 0x1F, 0x03,
                                                                      0x7B, 0x0F, 0x0F, 0xFF};
  static constexpr std::array<uint8_t, sequencer::count> sequencer_bits{0x03, 0x3D, 0x0F, 0x3F,
                                                                        0x0E};
  switch (port) {
    case vga_port::graphics: indexes.graphics = value & 0x0F; break;
    case vga_port::sequencer: indexes.sequencer = value & 0x07; break;
    case vga_port::graphics_data:
      write_indexed(registers.graphics, indexes.graphics,
                    value & read_indexed(graphics_bits, indexes.graphics));
      memory.configure();
      note_change();
      break;
    case vga_port::sequencer_data:
      write_indexed(registers.sequencer, indexes.sequencer,
                    value & read_indexed(sequencer_bits, indexes.sequencer));
      memory.configure();
      note_change();
      break;
    default: write_display_port(port, value);
  }
}

void Vga::write_display_port(uint16_t port, uint8_t value) {
  note_change();
  switch (port) {
    case vga_port::attribute:
      if (std::exchange(expects_attribute_data_, !expects_attribute_data_)) {
        write_indexed(registers.attribute, indexes.attribute & attribute_index_bits, value);
      } else {
        indexes.attribute = value & 0x3F;
      }
      break;
    case vga_port::miscellaneous: registers.miscellaneous = value; break;
    case vga_port::dac_mask: dac_mask = value; break;
    case vga_port::dac_read:
    case vga_port::dac_write:
      reads_dac_ = port == vga_port::dac_read;
      (reads_dac_ ? indexes.dac_read : indexes.dac_write) = value;
      dac_component_ = 0;
      break;
    case vga_port::dac_data: next_dac_component(indexes.dac_write) = value & 0x3F; break;
    case vga_port::crtc: indexes.crtc = value; break;
    case vga_port::crtc_data: write_crtc(value); break;
    case vga_port::status: feature_ = value; break;
    default: break;
  }
}

uint8_t& Vga::next_dac_component(uint8_t& index) {
  uint8_t& component = dac[index][dac_component_];
  if (++dac_component_ == dac[index].size()) {
    dac_component_ = 0;
    ++index;
  }
  return component;
}

void Vga::write_crtc(uint8_t value) {
  constexpr uint8_t line_compare_bit_8 = 0x10;
  if (indexes.crtc <= crtc::overflow &&
      has(registers.crtc[crtc::retrace_end], crtc::write_protect)) {
    if (indexes.crtc != crtc::overflow) return;
    value =
        with(registers.crtc[crtc::overflow], line_compare_bit_8, has(value, line_compare_bit_8));
  }
  write_indexed(registers.crtc, indexes.crtc, value);
}

// The vertical retrace follows the clock, and each is shown at least once to a program that
// watches. The horizontal one is too short to time, so it comes at every other reading.
uint8_t Vga::read_status() {
  constexpr uint8_t blanking = 0x01;
  constexpr uint8_t vertical_retrace = 0x08;
  constexpr platform::Duration line_time(31'778);
  constexpr int64_t retrace_lines = 2;
  expects_attribute_data_ = false;
  const int64_t total = std::max(registers.total_lines(), 100U);
  const int64_t line = clock_.now() / line_time;
  const bool new_frame = std::exchange(last_retrace_, line / total) != line / total;
  if (new_frame || line % total < retrace_lines) return blanking | vertical_retrace;
  return ++status_reads_ & blanking;
}

}  // namespace dosx::pc
