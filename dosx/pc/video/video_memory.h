#pragma once

#include <span>
#include <vector>

#include "dosx/memory/address_space.h"
#include "dosx/pc/video/vga_registers.h"

namespace dosx::pc {

// The VGA's four planes and the logic between them and the CPU.
//
// While the registers make the CPU's window act like plain memory, as in text modes and mode 13h,
// the window is mapped as RAM and is the only current copy of the bytes that it shows.
class VideoMemory final : public memory::Device {
 public:
  static constexpr uint32_t plane_size = 0x10000;

  VideoMemory(memory::AddressSpace& space, const VgaRegisters& registers);

  // Call after a change to the sequencer or the graphics controller.
  void configure();
  uint8_t read(Linear address) override;
  void write(Linear address, uint8_t value) override;

  // Each element has a byte of every plane, plane 0 lowest.
  std::span<const uint32_t> planes();
  // Planes 0 and 1 in turn, from an even offset.
  void read_text(uint32_t offset, std::span<uint8_t> bytes);
  // For the BIOS. Bytes that are mapped as RAM must be changed through the window instead.
  uint32_t& at(uint32_t offset) {
    ++revision_;
    return planes_[offset % plane_size];
  }
  void set_plane_byte(uint32_t plane, uint32_t offset, uint8_t value);
  void clear();
  // Changes whenever the contents do.
  uint64_t revision();

  uint32_t latches = 0;

 private:
  // How the low bits of an address choose a plane. Each value is the mask of those bits.
  enum class Chaining : uint8_t { none = 0, odd_even = 1, four = 3 };
  struct Window {
    Linear start;
    uint32_t size = 0;
    Chaining chaining = Chaining::none;
    bool operator==(const Window&) const = default;
  };

  bool acts_as_ram() const;
  void remap(const Window& ram);
  void read_back();
  uint32_t combine(uint8_t value) const;

  memory::AddressSpace& space_;
  const VgaRegisters& registers_;
  std::vector<uint32_t> planes_;
  Window window_;
  Window ram_;
  uint64_t revision_ = 0;
};

}  // namespace dosx::pc
