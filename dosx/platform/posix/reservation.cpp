#include "dosx/platform/reservation.h"

#include <sys/mman.h>

#include <cerrno>
#include <system_error>

namespace dosx::platform {

Reservation::Reservation(size_t size)
    : data_(static_cast<uint8_t*>(mmap(nullptr, size, PROT_READ | PROT_WRITE,
                                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0))),
      size_(size) {
  if (data_ == MAP_FAILED) {  // NOLINT(performance-no-int-to-ptr)
    throw std::system_error(errno, std::generic_category(), "cannot reserve address space");
  }
  // One touched byte must not cost a 2 MiB page.
  madvise(data_, size_, MADV_NOHUGEPAGE);
}

Reservation::~Reservation() { munmap(data_, size_); }

void Reservation::prepare(size_t /*offset*/, size_t /*size*/) {}

void Reservation::discard(size_t offset, size_t size) {
  madvise(data_ + offset, size, MADV_DONTNEED);
}

}  // namespace dosx::platform
