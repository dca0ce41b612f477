#pragma once

#include <random>

#include "tests/fuzz/caller.h"
#include "tests/fuzz/samples.h"

namespace dosx::fuzz {

// Makes up arguments that are often good enough to get past a function's first checks.
class Inventor {
 public:
  static constexpr uint32_t data_size = 0x10000;

  Inventor(krnl16::Kernel& kernel, const Caller& caller, uint32_t seed)
      : kernel_(kernel), caller_(caller), random_(seed) {}

  uint32_t below(size_t bound) { return static_cast<uint32_t>(random_() % bound); }
  template <typename Items>
  auto any_of(const Items& items) {
    return items[below(items.size())];
  }

  uint16_t word();
  uint16_t message();
  uint32_t dword();
  uint32_t pointer();
  uint32_t text();
  // A sample that may be damaged, in the data segment or in a global block.
  uint32_t resource(Format format);
  uint16_t block(Format format);
  // Puts the bytes in the data segment, where they last for some calls.
  uint32_t place(std::string_view bytes);

  // None of these may be empty.
  std::vector<uint16_t> windows, contexts, handles;
  std::vector<uint32_t> procedures;

 private:
  std::string damaged(Format format);
  std::string structure();

  krnl16::Kernel& kernel_;
  const Caller& caller_;
  std::mt19937 random_;
  uint32_t next_place_ = 0;
  int depth_ = 0;
};

}  // namespace dosx::fuzz
