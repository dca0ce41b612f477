#pragma once

#include "dosx/pc/frame.h"
#include "dosx/pc/machine.h"
#include "dosx/pc/video/video_memory.h"

namespace dosx::pc {

// The VGA's ports and registers.
class Vga {
 public:
  // What the ports remember between accesses.
  struct Indexes {
    uint8_t sequencer = 0;
    uint8_t crtc = 0;
    uint8_t graphics = 0;
    uint8_t attribute = attribute::display_on;
    uint8_t dac_read = 0;
    uint8_t dac_write = 0;
  };

  explicit Vga(Machine& machine);

  // Whoever changes the sequencer or the graphics controller then calls memory.configure().
  VgaRegisters registers;
  Indexes indexes;
  Dac dac{};
  uint8_t dac_mask = 0xFF;
  VideoMemory memory;

  uint32_t frame_width() const;
  uint32_t frame_height() const;
  // Blinking text and the cursor are drawn only if `lit`.
  Frame render(bool lit = true);
  // Changes whenever the picture may have.
  uint64_t revision() { return memory.revision() + display_writes_; }
  void note_change() { ++display_writes_; }

 private:
  uint8_t read_port(uint16_t port);
  void write_port(uint16_t port, uint8_t value);
  void write_display_port(uint16_t port, uint8_t value);
  uint16_t decode(uint16_t port) const;
  uint8_t read_status();
  uint8_t& next_dac_component(uint8_t& index);
  void write_crtc(uint8_t value);

  platform::Clock& clock_;
  bool expects_attribute_data_ = false;
  bool reads_dac_ = false;
  uint8_t dac_component_ = 0;
  uint8_t feature_ = 0;
  uint32_t status_reads_ = 0;
  int64_t last_retrace_ = 0;
  uint64_t display_writes_ = 0;
};

}  // namespace dosx::pc
