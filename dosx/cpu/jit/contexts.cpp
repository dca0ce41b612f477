#include "dosx/cpu/jit/contexts.h"

namespace dosx::cpu::jit {

// A 32-bit program raises the limit of CS whenever its heap grows. Its translations stay good, so
// the limit is no part of its key.
Context Contexts::search(const Segment& code, uint64_t needed) {
  Context& context = known_[{code.base, cpu_.mode, code.big ? 0 : code.extent}];
  if (context.number == 0 || context.extent > code.extent || context.extent < needed) {
    // An odd factor spreads the numbers, and so the segments' blocks, over the table of targets.
    constexpr uint32_t spread = 2531 * (Context::state_bits + 1);
    context = {low_word(++count_ * spread % Context::count), cpu_.mode, code.big, code.base,
               code.extent};
  }
  return context;
}

void Contexts::clear() {
  known_.clear();
  recent_ = {};
  count_ = 0;
  change_tables();
}

void Contexts::change_tables() {
  for (const uint16_t selector : learned_) {
    forget(selector);
    frame_.code_contexts[index_of(Mode::real)][selector] = 0;
    is_learned_[selector] = false;
  }
  learned_.clear();
  tables_ = current_tables();
}

void Contexts::forget(uint16_t selector) {
  if (!is_learned_[selector]) return;
  for (auto& loadable : frame_.loadable) loadable[selector] = 0;
  frame_.code_contexts[index_of(Mode::protected_mode)][selector] = 0;
}

void Contexts::forget_descriptors(Linear start, uint32_t size) {
  const auto forget_in = [&](Linear base, uint32_t limit, uint32_t table_bit) {
    const int64_t offset = static_cast<int32_t>(start - base);
    const int64_t end = std::min<int64_t>({offset + size, int64_t{limit} + 1, Frame::words});
    for (int64_t entry = std::max<int64_t>(offset, 0) & ~7; entry < end; entry += 8) {
      for (uint32_t rpl = 0; rpl < 4; ++rpl) {
        forget(low_word(static_cast<uint32_t>(entry) | table_bit | rpl));
      }
    }
  };
  const auto [gdt, gdt_limit, ldt, ldt_limit, ring] = tables_;
  forget_in(gdt, gdt_limit, 0);
  forget_in(ldt, ldt_limit, 4);
}

bool Contexts::watch_descriptor(Selector selector) {
  const auto address = cpu_.descriptor_address(selector);
  return selector.is_null() ||
         (address && address->page_offset() + sizeof(Descriptor) <= page_size &&
          cpu_.memory.watch(*address, sizeof(Descriptor)));
}

void Contexts::learn_load(Seg seg) {
  const Segment& loaded = cpu_.segment(seg);
  const uint16_t selector = loaded.selector;
  const Load kind = seg != Seg::ss ? Load::data : loaded.big ? Load::big_stack : Load::small_stack;
  uint16_t& context = frame_.code_contexts[index_of(cpu_.mode)][selector];
  uint8_t& loadable = frame_.loadable[index_of(kind)][selector];
  if (seg == Seg::cs ? context != 0 || loaded.big || is_full() : loadable != 0 || cpu_.is_real()) {
    return;
  }
  if (!cpu_.is_real()) {
    // The pushes of a far call might have changed the descriptor since, so it is read again.
    try {
      frame_.segments[selector] = seg == Seg::cs
                                      ? cpu_.code_target(selector, 0, Transfer::back).code
                                      : cpu_.data_segment(seg, selector);
    } catch (const Fault&) {
      return;
    }
    if (frame_.segments[selector] != loaded || !watch_descriptor({selector})) return;
  }
  if (!is_learned_[selector]) learned_.push_back(selector);
  is_learned_[selector] = true;
  if (seg == Seg::cs) {
    context = of_code(loaded, 0).number;
  } else {
    loadable = 1;
  }
}

}  // namespace dosx::cpu::jit
