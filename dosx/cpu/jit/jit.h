#pragma once

#include <exception>
#include <memory>
#include <unordered_map>

#include "dosx/cpu/block_cache.h"
#include "dosx/cpu/jit/code_cache.h"
#include "dosx/cpu/jit/contexts.h"
#include "dosx/cpu/jit/open_memory.h"
#include "dosx/platform/reservation.h"

namespace dosx::cpu::jit {

class Translator;

// Decides what to translate, and runs it.
class Jit {
 public:
  // Throws std::runtime_error if the host lacks BMI2 or forbids generated code.
  Jit(Processor& cpu, BlockCache& blocks, bool eager);
  ~Jit();

  // Runs generated code from `block`, which lies at CS:EIP. False if it is to be interpreted.
  bool try_run(Block& block) {
    return (!block.units.empty() || ++block.runs > threshold_) && run(block);
  }

  // `now` counts instructions.
  void retire(Block& block, uint64_t now);
  void bytes_changed(Linear start, uint32_t size) { contexts_.forget_descriptors(start, size); }
  void access_changed(uint32_t page) {
    open_.close_page(page);
    // Generated code may have made a check that no longer holds.
    cpu_.leave_block = true;
  }

 private:
  // How often translated code has lately been overwritten.
  struct Rewrites {
    uint64_t last = 0;
    uint32_t patience = 1;  // How many times hotter than usual code must get.
  };

  bool run(Block& block);
  uint16_t state_bits() const;
  bool is_worth_translating(const Block& block) const;

  const uint8_t* interpret_site();
  void learn_from(const Site& site);

  Processor& cpu_;
  BlockCache& blocks_;
  uint32_t threshold_;
  platform::Reservation frame_memory_;
  platform::Reservation buffer_;
  Frame& frame_;
  OpenMemory open_;
  Contexts contexts_;
  CodeCache cache_;
  std::unique_ptr<Translator> translator_;
  void (*enter_)() = nullptr;
  Context context_;
  bool careful_x87_ = false;
  std::unordered_map<uint32_t, Rewrites> rewrites_;  // By page.
  std::exception_ptr failure_;
};

}  // namespace dosx::cpu::jit
