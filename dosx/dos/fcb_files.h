#pragma once

#include "dosx/dos/directory.h"
#include "dosx/dos/search.h"

namespace dosx::dos {

#pragma pack(push, 1)
struct Fcb {
  uint8_t drive;
  FcbName name;
  uint16_t block;
  uint16_t record_size;
  uint32_t size;
  uint16_t date;
  uint16_t time;
  uint32_t serial;  // Where DOS keeps the file's SFT index and cluster.
  uint32_t unused_1c;
  uint8_t record;
  uint16_t random_low;
  uint8_t random_middle;
  uint8_t random_high;  // Only for records of less than 64 bytes.
};
static_assert(sizeof(Fcb) == 0x25);

// Precedes an extended FCB.
struct FcbPrefix {
  static constexpr uint8_t mark = 0xFF;

  uint8_t flag;
  std::array<uint8_t, 5> unused;
  uint8_t attributes;
};
#pragma pack(pop)

// The FCB calls of DOS 1. Programs copy FCBs, never close them, and use them after closing, so an
// FCB's file is merely cached here, and opened again by name when it is missing.
class FcbFiles {
 public:
  // What a transfer leaves in AL.
  enum class Status : uint8_t { done, nothing, beyond_segment, partial };
  enum class Direction : uint8_t { read, write };
  struct Transferred {
    Status status;
    uint16_t records;
  };

  FcbFiles(memory::AddressSpace& memory, Drives& drives, Devices& devices)
      : memory_(memory), drives_(drives), devices_(devices) {}

  // Each takes the address of a plain or an extended FCB.
  Result<void> open(RealPtr address, bool create);
  Result<void> close(RealPtr address);
  Result<void> find(RealPtr address, RealPtr dta, bool first);
  Result<void> remove(RealPtr address);
  Result<void> rename(RealPtr address);
  Result<void> measure(RealPtr address);
  void mark_random_record(RealPtr address);

  Result<Transferred> transfer_next(RealPtr address, RealPtr dta, Direction direction);
  // Without `count`, moves one record and leaves the random record number alone.
  Result<Transferred> transfer_random(RealPtr address, RealPtr dta, Direction direction,
                                      std::optional<uint16_t> count);

  // Lets go of every host file, so that none outlives its program.
  void forget() { cache_.clear(); }

 private:
  struct Located {
    memory::Ref<Fcb> fcb;
    std::optional<uint8_t> attributes;  // Of an extended FCB.
  };
  struct Cached {
    std::shared_ptr<OpenFile> file;
    bool writable;
  };

  Located locate(RealPtr address) const;
  std::string path_of(const Located& located, const FcbName& name) const;
  std::string path_of(const Located& located) const {
    return path_of(located, located.fcb.get(&Fcb::name));
  }
  Result<Cached> attach(const Located& located, OpenRequest request);
  Result<Transferred> transfer(const Located& located, RealPtr dta, Direction direction,
                               uint32_t first, uint16_t count);

  memory::AddressSpace& memory_;
  Drives& drives_;
  Devices& devices_;
  std::map<uint32_t, Cached> cache_;  // By Fcb::serial.
  uint32_t last_serial_ = 0;
};

}  // namespace dosx::dos
