#pragma once

#include "dosx/dos/console_device.h"
#include "dosx/dos/data_segment.h"
#include "dosx/dos/wall_clock.h"
#include "dosx/pc/machine.h"

namespace dosx::dos {

// Bits of SftEntry::info.
namespace info_bit {
inline constexpr uint16_t drive = 0x003F;  // Of a file.
inline constexpr uint16_t console_input = 0x0001;
inline constexpr uint16_t raw = 0x0020;
inline constexpr uint16_t unwritten = 0x0040;  // Of a file. Of a device: not at its end.
inline constexpr uint16_t device = 0x0080;
inline constexpr uint16_t not_inherited = 0x1000;
}  // namespace info_bit

// The device chain in guest memory, and the host's side of each character device in it.
class Devices {
 public:
  Devices(pc::Machine& machine, DataSegment& data, pc::Console& console, WallClock& clock);

  // The header of the character device that a file name means, or null.
  RealPtr find(std::string_view name) const;
  // Null for a driver that a guest has linked in.
  std::shared_ptr<OpenFile> open(RealPtr header) const;
  DeviceHeader header(RealPtr address) const {
    return data_.memory.read<DeviceHeader>(address.linear());
  }

  ConsoleDevice& console() { return *console_; }
  RealPtr disk_driver() const { return disk_driver_; }

 private:
  DataSegment& data_;
  std::shared_ptr<ConsoleDevice> console_;
  std::vector<std::pair<RealPtr, std::shared_ptr<OpenFile>>> own_;
  RealPtr disk_driver_;
};

}  // namespace dosx::dos
