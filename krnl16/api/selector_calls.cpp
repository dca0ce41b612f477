// Selectors, the constants that KERNEL exports, and the checking of pointers.

#include "krnl16/api/exports.h"
#include "krnl16/kernel.h"

namespace dosx::krnl16::api {
namespace {

uint32_t tiles_under(const cpu::Descriptor& descriptor) {
  return descriptor.limit() / abi::segment_span + 1;
}

// The selectors of the kernel's blocks, and the host's, are not a program's to free.
class OwnSelectors {
 public:
  explicit OwnSelectors(Kernel& kernel) : kernel_(kernel) {}

  Selector allocate(uint32_t count) {
    const Selector first = kernel_.selectors.allocate(count);
    for (uint32_t n = 0; n < count && !first.is_null(); ++n) runs_[first.index() + n] = 1;
    return first;
  }

  // With a model, as many selectors as it spans.
  Selector copy(Selector model) {
    const std::optional<cpu::Descriptor> original = described(kernel_, model);
    if (!original) return allocate(1);
    const uint32_t count = tiles_under(*original);
    const Selector first = allocate(count);
    if (first.is_null()) return first;
    runs_[first.index()] = count;
    for (uint32_t n = 0; n < count; ++n) {
      cpu::Descriptor tile = *original;
      tile.set_base(original->base() + n * abi::segment_span);
      tile.set_limit(original->limit() - n * abi::segment_span);
      kernel_.selectors.set(Selectors::nth(first, n), tile);
    }
    return first;
  }

  Selector free(Selector selector) {
    if (!kernel_.selectors.is_changeable(selector) || kernel_.heap.find(selector) != nullptr) {
      return selector;
    }
    const auto run = runs_.extract(selector.index());
    kernel_.selectors.free(selector, run ? run.mapped() : 1);
    return {};
  }

  // A segment that has not been loaded has no base yet.
  static std::optional<cpu::Descriptor> described(Kernel& kernel, Selector selector) {
    kernel.linker.load_on_demand(selector);
    return kernel.selectors.get(selector);
  }

 private:
  Kernel& kernel_;
  std::map<uint32_t, uint32_t> runs_;
};

template <bool as_code>
Selector alias_of(Kernel& kernel, Selector original) {
  kernel.linker.load_on_demand(original);
  // What is written through the alias would be lost with a discard.
  if (Block* block = kernel.heap.find(original); block != nullptr && block->is_kernels) {
    block->discardable = false;
  }
  return kernel.selectors.alias(original, as_code);
}

template <typename Change>
Selector change_selector(Kernel& kernel, Selector from, Selector to, Change change) {
  std::optional<cpu::Descriptor> descriptor = OwnSelectors::described(kernel, from);
  if (!descriptor || !kernel.selectors.is_changeable(to)) return {};
  change(*descriptor);
  kernel.selectors.set(to, *descriptor);
  return to;
}

Selector presto_chango(Kernel& kernel, Selector from, Selector to) {
  return change_selector(kernel, from, to,
                         [](cpu::Descriptor& d) { d.access ^= cpu::rights::code; });
}

Selector set_selector_base(Kernel& kernel, Selector selector, uint32_t base) {
  return change_selector(kernel, selector, selector,
                         [&](cpu::Descriptor& d) { d.set_base({base}); });
}

uint16_t set_selector_limit(Kernel& kernel, Selector selector, uint32_t limit) {
  change_selector(kernel, selector, selector, [&](cpu::Descriptor& d) { d.set_limit(limit); });
  return 0;
}

uint16_t access_rights(Kernel& kernel, Selector selector, bool sets, uint16_t rights) {
  // The type, and the three flags beside the limit.
  constexpr uint16_t changeable = 0xD01E;
  const cpu::Descriptor now = kernel.selectors.get(selector).value_or(cpu::Descriptor{});
  const uint16_t held = make_word(now.extended, now.access);
  if (!sets) return held & changeable;
  const uint16_t wanted = (held & ~changeable) | (rights & changeable) | cpu::rights::segment;
  change_selector(kernel, selector, selector, [&](cpu::Descriptor& d) {
    d.access = low_byte(wanted);
    d.extended = high_byte(wanted);
  });
  return 0;
}

// It moves the segment, and leaves the pointer as it is.
abi::Far long_ptr_add(Kernel& kernel, abi::Far pointer, uint32_t distance) {
  change_selector(kernel, pointer.selector, pointer.selector,
                  [&](cpu::Descriptor& d) { d.set_base(d.base() + distance); });
  return pointer;
}

// Calls `each` for the pieces of two huge ranges that lie within one segment of both.
template <typename Each>
void for_each_piece(const abi::Bytes& first, const abi::Bytes& second, uint32_t size, Each each) {
  for (uint32_t done = 0; done < size;) {
    const abi::Bytes one = first.huge_plus(done);
    const abi::Bytes other = second.huge_plus(done);
    const uint32_t piece = std::min(
        size - done, abi::segment_span - std::max(one.address().offset, other.address().offset));
    each(one, other, piece);
    done += piece;
  }
}

template <cpu::Access access, typename Size>
bool is_bad_range(Kernel& kernel, abi::Bytes start, Size size) {
  kernel.linker.load_on_demand(start.address().selector);
  if (sizeof(Size) == sizeof(uint16_t) && start.address().offset + size > abi::segment_span) {
    return true;
  }
  return !abi::is_faultless([&] {
    for_each_piece(start, start, size,
                   [](const abi::Bytes& piece, const abi::Bytes&, uint32_t count) {
                     piece.check(count, access);
                   });
  });
}

bool is_bad_code(Kernel& kernel, abi::Far address) {
  const std::optional<cpu::Descriptor> code = OwnSelectors::described(kernel, address.selector);
  return !code || !code->is_code() || address.offset > code->limit();
}

bool is_bad_string(Kernel& kernel, abi::Bytes start, uint16_t limit) {
  kernel.linker.load_on_demand(start.address().selector);
  bool is_too_long = false;
  return !abi::is_faultless([&] { is_too_long = start.text().size() >= limit; }) || is_too_long;
}

void copy_huge(abi::Bytes to, abi::Bytes from, uint32_t size) {
  for_each_piece(to, from, size,
                 [](const abi::Bytes& target, const abi::Bytes& source, uint32_t count) {
                   target.write(source.read(count));
                 });
}

template <uint16_t segment>
uint16_t real_segment(Kernel& kernel) {
  return kernel.selectors.for_segment(segment).value;
}

}  // namespace

Exports selector_exports() {
  using cpu::Access;
  return {
      constant(113, "__AHSHIFT", [](Kernel&) { return abi::huge_shift; }),
      constant(114, "__AHINCR", [](Kernel&) { return abi::huge_increment; }),
      constant(173, "__ROMBIOS", real_segment<0xF000>),
      constant(174, "__A000H", real_segment<0xA000>),
      constant(179, "__D000H", real_segment<0xD000>),
      constant(181, "__B000H", real_segment<0xB000>),
      constant(182, "__B800H", real_segment<0xB800>),
      constant(183, "__0000H", real_segment<0x0000>),
      constant(190, "__E000H", real_segment<0xE000>),
      constant(193, "__0040H", [](Kernel&) { return dpmi::bios_data_selector.value; }),
      constant(194, "__F000H", real_segment<0xF000>),
      constant(195, "__C000H", real_segment<0xC000>),
      far_pascal(170, "AllocCStoDSAlias", alias_of<false>),
      far_pascal(171, "AllocDStoCSAlias", alias_of<true>),
      far_pascal(172, "AllocAlias", alias_of<false>),
      far_pascal(175, "AllocSelector",
                 [](OwnSelectors& own, Selector model) { return own.copy(model); }),
      far_pascal(176, "FreeSelector",
                 [](OwnSelectors& own, Selector each) { return own.free(each); }),
      far_pascal(177, "PrestoChangoSelector", presto_chango),
      far_pascal(180, "LongPtrAdd", long_ptr_add),
      far_pascal(
          186, "GetSelectorBase",
          [](Kernel& k, Selector selector) {
            return OwnSelectors::described(k, selector).value_or(cpu::Descriptor{}).base().value;
          }),
      far_pascal(187, "SetSelectorBase", set_selector_base),
      far_pascal(188, "GetSelectorLimit",
                 [](Kernel& k, Selector selector) {
                   return OwnSelectors::described(k, selector).value_or(cpu::Descriptor{}).limit();
                 }),
      far_pascal(189, "SetSelectorLimit", set_selector_limit),
      far_pascal(196, "SelectorAccessRights", access_rights),
      far_pascal(206, "AllocSelectorArray",
                 [](OwnSelectors& own, uint16_t count) { return own.allocate(count); }),
      far_pascal(334, "IsBadReadPtr", is_bad_range<Access::read, uint16_t>),
      far_pascal(335, "IsBadWritePtr", is_bad_range<Access::write, uint16_t>),
      far_pascal(336, "IsBadCodePtr", is_bad_code),
      far_pascal(337, "IsBadStringPtr", is_bad_string),
      far_pascal(346, "IsBadHugeReadPtr", is_bad_range<Access::read, uint32_t>),
      far_pascal(347, "IsBadHugeWritePtr", is_bad_range<Access::write, uint32_t>),
      far_pascal(348, "hmemcpy", copy_huge),
  };
}

}  // namespace dosx::krnl16::api
