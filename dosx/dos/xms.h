#pragma once

#include <map>
#include <vector>

#include "dosx/pc/machine.h"
#include "dosx/platform/result.h"

namespace dosx::dos {

// An XMS 3 driver: the high memory area, the A20 line, and blocks from a pool of its own.
class Xms {
 public:
  enum class Error : uint8_t {
    not_implemented = 0x80,
    hma_in_use = 0x91,
    hma_not_allocated = 0x93,
    a20_still_enabled = 0x94,
    out_of_memory = 0xA0,
    out_of_handles = 0xA1,
    invalid_handle = 0xA2,
    invalid_source_handle = 0xA3,
    invalid_source_offset = 0xA4,
    invalid_target_handle = 0xA5,
    invalid_target_offset = 0xA6,
    invalid_length = 0xA7,
    not_locked = 0xAA,
    locked = 0xAB,
    lock_overflow = 0xAC,
    no_upper_memory = 0xB1,
    invalid_upper_block = 0xB2,
  };
  template <typename T>
  using Result = platform::Result<T, Error>;

  // Sizes and places in the pool are in KiB.
  struct Block {
    uint32_t start;
    uint32_t size;
    uint8_t locks;
  };
  struct FreeSpace {
    uint32_t largest;
    uint32_t total;
  };
#pragma pack(push, 1)
  struct Move {
    struct Place {
      uint16_t handle;  // With 0, `offset` is a real-mode pointer.
      uint32_t offset;
    };
    uint32_t length;
    Place source;
    Place target;
  };
#pragma pack(pop)
  static_assert(sizeof(Move) == 0x10);

  Xms(memory::AddressSpace& memory, uint32_t pool_bytes);

  Result<void> request_hma();
  Result<void> release_hma();
  bool is_a20_enabled() const { return a20_enabled_; }
  Result<void> set_global_a20(bool enabled);
  Result<void> set_local_a20(bool enabled);

  FreeSpace free_space() const;
  uint16_t free_handles() const;
  Linear pool_end() const;
  Result<Block> block(uint16_t handle) const;
  Result<uint16_t> allocate(uint32_t size);
  Result<void> resize(uint16_t handle, uint32_t size);
  Result<void> free(uint16_t handle);
  Result<Linear> lock(uint16_t handle);
  Result<void> unlock(uint16_t handle);
  Result<void> move(const Move& request);

 private:
  std::vector<Block> gaps(uint16_t ignored_handle = 0) const;
  Result<Linear> locate(Move::Place place, uint32_t length, Error bad_handle,
                        Error bad_offset) const;
  void switch_a20(bool enabled);

  memory::AddressSpace& memory_;
  uint32_t pool_size_;
  bool pool_mapped_ = false;
  std::map<uint16_t, Block> blocks_;
  bool hma_taken_ = false;
  bool global_a20_ = false;
  uint32_t a20_requests_ = 0;
  bool a20_enabled_ = false;
  std::vector<uint8_t> hidden_hma_;
};

// Adds the driver's entry point, which begins with the five bytes that a hook patches.
RealPtr add_xms_entry(pc::Machine& machine, Xms& xms, RealPtr room);
inline constexpr size_t xms_entry_size = 10;

}  // namespace dosx::dos
