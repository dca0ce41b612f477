#include "dosx/platform/reservation.h"

#include <windows.h>

#include <algorithm>
#include <system_error>

namespace dosx::platform {
namespace {

constexpr size_t commit_step = 256 * 1024;

uint8_t* allocate_pages(void* address, size_t size, DWORD type) {
  void* pages = VirtualAlloc(address, size, type, PAGE_READWRITE);
  if (pages == nullptr) {
    throw std::system_error(static_cast<int>(GetLastError()), std::system_category(),
                            "cannot get memory from Windows");
  }
  return static_cast<uint8_t*>(pages);
}

}  // namespace

Reservation::Reservation(size_t size)
    : data_(allocate_pages(nullptr, size, MEM_RESERVE)),
      size_(size),
      prepared_(size / commit_step + 1) {}

Reservation::~Reservation() { VirtualFree(data_, 0, MEM_RELEASE); }

void Reservation::prepare(size_t offset, size_t size) {
  for (size_t step = offset / commit_step; step * commit_step < offset + size; ++step) {
    if (prepared_[step]) continue;
    const size_t start = step * commit_step;
    allocate_pages(data_ + start, std::min(commit_step, size_ - start), MEM_COMMIT);
    prepared_[step] = true;
  }
}

void Reservation::discard(size_t offset, size_t size) {
  VirtualFree(data_ + offset, size, MEM_DECOMMIT);
  allocate_pages(data_ + offset, size, MEM_COMMIT);
}

}  // namespace dosx::platform
