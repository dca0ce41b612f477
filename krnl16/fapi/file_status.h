#pragma once

#include "dosx/abi/far_ptr.h"
#include "krnl16/fapi/status.h"

namespace dosx::krnl16::fapi {

#pragma pack(push, 1)

// A FAT volume knows only when a file was last written.
struct FileStatus {
  struct Stamp {
    uint16_t date, time;
  };

  Stamp created, accessed, written;
  uint32_t size;
  uint32_t allocated;
  uint16_t attributes;

  static FileStatus of(Stamp stamp, uint32_t size, uint16_t attributes) {
    constexpr uint32_t sector = 512;
    return {{}, {}, stamp, size, (size + sector - 1) / sector * sector, attributes};
  }
};
static_assert(sizeof(FileStatus) == 22);

#pragma pack(pop)

// Hands one field of a DOS call's results to the caller.
template <typename T, typename Results, typename Field>
Status pass_on(const dos::Result<Results>& results, const abi::FarPtr<T>& out, Field field) {
  if (results) out.set(std::invoke(field, *results));
  return status_of(results);
}

}  // namespace dosx::krnl16::fapi
