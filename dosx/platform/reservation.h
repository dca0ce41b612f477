#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace dosx::platform {

// A range of host addresses that reads as zeros and costs no memory until it is written.
class Reservation {
 public:
  // Throws std::system_error if the host has no room.
  explicit Reservation(size_t size);
  ~Reservation();
  Reservation(const Reservation&) = delete;
  Reservation& operator=(const Reservation&) = delete;

  uint8_t* data() const { return data_; }
  // Must precede the first access to a range.
  void prepare(size_t offset, size_t size);
  // Gives whole prepared pages back to the host. They stay usable, and read as zeros again.
  void discard(size_t offset, size_t size);

 private:
  uint8_t* data_;
  size_t size_;
  std::vector<bool> prepared_;  // Windows only, which charges for a range before it is touched.
};

}  // namespace dosx::platform
