#pragma once

#include <list>

#include "krnl16/fapi/status.h"
#include "krnl16/kernel.h"

namespace dosx::krnl16::fapi {

// The segments that OS/2 processes allocate and share. All processes have one LDT, so a shared
// segment has the same selector in each, and what is counted is who may free it.
class Segments {
 public:
  template <typename T>
  using Result = platform::Result<T, Status>;

  static constexpr uint16_t givable = 0x01;
  static constexpr uint16_t gettable = 0x02;
  static constexpr uint16_t discardable = 0x04;

  explicit Segments(Kernel& kernel);

  // `tiles` selectors are set aside for it to grow into.
  Result<Selector> allocate(uint32_t size, uint16_t flags, uint32_t tiles = 1);
  Result<Selector> allocate_named(uint32_t size, const std::string& name);
  Result<Selector> get_named(const std::string& name);
  Status get(Selector selector);
  Status give(Selector selector, uint16_t process);
  Status resize(Selector selector, uint32_t size);
  Result<Selector> code_alias(Selector selector);
  Status lock(Selector selector);
  Status unlock(Selector selector);
  Status free(Selector selector);

 private:
  // One selector of a segment, with each process's count of references to it.
  struct View {
    Selector selector;
    bool is_code;
    std::map<uint32_t, uint32_t> references;
  };
  struct Segment {
    Selector home;  // The selector of its block.
    std::vector<View> views;
    uint16_t flags = 0;
    std::string name;
    uint16_t locks = 0;        // By DosLockSeg, and not those that come with an allocation.
    bool is_programs = false;  // The block is a module's, and only the aliases are counted here.
  };
  struct Found {
    Segment* segment = nullptr;
    View* view = nullptr;
  };

  // As many as the LDT holds. A program that frees selectors through DPMI could ask for ever more.
  static constexpr size_t most_views = 0x2000;

  uint32_t caller() const { return kernel_.tasks.current().serial; }
  Found find(Selector selector);
  Found find_held(Selector selector);
  Block* data_block(Selector selector);
  void drop_unreferenced();

  Kernel& kernel_;
  std::list<Segment> segments_;
  size_t views_ = 0;
};

// The number that a process goes by.
inline uint16_t process_id(uint32_t serial) { return low_word(serial); }

}  // namespace dosx::krnl16::fapi
