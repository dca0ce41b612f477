#pragma once

#include <array>

#include "dosx/memory/address_space.h"

namespace dosx::pc {

// Counts the reads of one byte of RAM. For as long as this lives, the byte's page is a device.
class ReadWatch final : public memory::Device {
 public:
  ReadWatch(memory::AddressSpace& memory, Linear address) : memory_(memory), address_(address) {
    memory.read_bytes(Linear::of_page(address.page()), bytes_);
    memory.map_device({address.page(), 1}, *this);
  }
  ~ReadWatch() override {
    memory_.map_ram({address_.page(), 1});
    memory_.write_bytes(Linear::of_page(address_.page()), bytes_);
  }
  ReadWatch(const ReadWatch&) = delete;
  ReadWatch& operator=(const ReadWatch&) = delete;

  uint8_t read(Linear address) override {
    if (address == address_) ++reads;
    return bytes_[address.page_offset()];
  }
  void write(Linear address, uint8_t value) override { bytes_[address.page_offset()] = value; }

  uint64_t reads = 0;

 private:
  memory::AddressSpace& memory_;
  Linear address_;
  std::array<uint8_t, page_size> bytes_;
};

}  // namespace dosx::pc
