#pragma once

#include "dosx/dos/kernel.h"
#include "dosx/dpmi/descriptors.h"

namespace dosx::dpmi {

// Blocks of conventional memory with their selectors: functions 0100h to 0102h.
class DosMemory {
 public:
  struct Block {
    uint16_t segment;
    Selector selector;
  };
  struct Failure {
    Error error;
    uint16_t largest = 0;  // In paragraphs.
  };
  template <typename T>
  using SizedResult = platform::Result<T, Failure>;

  DosMemory(dos::Kernel& dos, Ldt& ldt, Descriptors& descriptors)
      : dos_(dos), ldt_(ldt), descriptors_(descriptors) {}

  SizedResult<Block> allocate(const Client& client, uint16_t paragraphs);
  SizedResult<void> resize(const Client& client, Selector selector, uint16_t paragraphs);
  Result<void> free(Selector selector);
  // Whether one block of the client's holds the whole range.
  bool owns(const Client& client, Linear start, uint64_t size);

 private:
  uint16_t segment_of(Selector selector);
  uint32_t tile_count(Selector first) const;

  dos::Kernel& dos_;
  Ldt& ldt_;
  Descriptors& descriptors_;
};

}  // namespace dosx::dpmi
