#pragma once

#include <cstddef>
#include <cstdint>

#include "dosx/platform/reservation.h"

namespace dosx::platform {

// Memory for generated code. A page is either writable or executable, never both.
class CodeMemory {
 public:
  enum class Use : uint8_t { write, execute };

  explicit CodeMemory(size_t size) : pages_(size) {}

  uint8_t* data() const { return pages_.data(); }
  // Applies to whole pages. Throws std::system_error where the host forbids generated code.
  void permit(size_t offset, size_t size, Use use);

 private:
  Reservation pages_;
};

}  // namespace dosx::platform
