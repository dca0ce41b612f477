#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "dosx/cpu/jit/frame.h"
#include "dosx/cpu/processor.h"

namespace dosx::cpu::jit {

// Numbers code segments by what they are, whatever selector names them, and keeps the frame's
// record of what loading a selector gives.
class Contexts {
 public:
  Contexts(Processor& cpu, Frame& frame) : cpu_(cpu), frame_(frame) {}

  // The context of `code`, without state bits, that includes the offsets below `needed`.
  const Context& of_code(const Segment& code, uint64_t needed) {
    Context& recent = recent_[(code.base >> 4 ^ code.base >> 12) % recent_.size()];
    const bool fits = code.big ? recent.extent <= code.extent && recent.extent >= needed
                               : recent.extent == code.extent;
    if (!fits || recent.base != code.base || recent.big != code.big || recent.mode != cpu_.mode) {
      recent = search(code, needed);
    }
    return recent;
  }
  // When this is true, clear() must come before the next of_code().
  bool is_full() const { return count_ + 2U >= Context::count / (Context::state_bits + 1); }
  void clear();

  // Lets generated code repeat the load that has just set `seg`.
  void learn_load(Seg seg);
  void forget_descriptors(Linear start, uint32_t size);
  // Forgets all loads if the tables or the ring are no longer those that they were made with.
  void check_tables() {
    if (!cpu_.is_real() && tables_ != current_tables()) change_tables();
  }

 private:
  using Tables = std::tuple<Linear, uint32_t, Linear, uint32_t, uint8_t>;
  Tables current_tables() const {
    return {cpu_.gdt.base, cpu_.gdt.limit, cpu_.ldt.base, cpu_.ldt.limit, cpu_.ring};
  }
  Context search(const Segment& code, uint64_t needed);
  void change_tables();
  bool watch_descriptor(Selector selector);
  void forget(uint16_t selector);

  Processor& cpu_;
  Frame& frame_;
  std::map<std::tuple<uint32_t, Mode, uint64_t>, Context> known_;
  std::array<Context, 64> recent_{};
  uint32_t count_ = 0;
  Tables tables_{};
  std::vector<uint16_t> learned_;  // Every selector or paragraph that the frame may know.
  std::vector<bool> is_learned_ = std::vector<bool>(Frame::words);
};

}  // namespace dosx::cpu::jit
