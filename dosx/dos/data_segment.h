#pragma once

#include "dosx/dos/tables.h"
#include "dosx/memory/ref.h"

namespace dosx::dos {

// DOS's own part of conventional memory. The tables that programs find by a fixed offset have the
// offsets of MS-DOS 5, and the rest are placed one after another as DOS starts.
class DataSegment {
 public:
  static constexpr uint16_t segment = 0x0080;
  static constexpr RealPtr list_of_lists = RealPtr::at(segment, 0x0026);
  static constexpr RealPtr first_sft = RealPtr::at(segment, 0x00CC);
  static constexpr RealPtr swappable_area = RealPtr::at(segment, 0x0320);
  static constexpr uint16_t swappable_size = 0x078C;

  explicit DataSegment(memory::AddressSpace& space)
      : memory(space),
        lists(space, RealPtr::at(segment, low_word(list_of_lists.offset - lists_lead()))),
        sda(space, swappable_area) {}

  memory::AddressSpace& memory;
  const memory::Ref<ListOfLists> lists;
  const memory::Ref<Sda> sda;

  memory::Ref<Psp> psp(uint16_t psp_segment) const { return {memory, RealPtr::at(psp_segment)}; }
  uint16_t current_psp() const { return sda.get(&Sda::current_psp); }

  // Zeroed room that starts a paragraph.
  RealPtr reserve(size_t bytes) {
    const RealPtr start = RealPtr::at(end_);
    end_ += low_word(paragraphs_for(static_cast<uint32_t>(bytes)));
    return start;
  }
  template <typename T>
  RealPtr place(const T& value) {
    const RealPtr start = reserve(sizeof(T));
    memory.write(start.linear(), value);
    return start;
  }
  // The first segment that is not reserved.
  uint16_t end() const { return end_; }

  static RealPtr pointer_to(Linear address) {
    return RealPtr::at(segment, low_word(address - RealPtr::at(segment).linear()));
  }

 private:
  static uint32_t lists_lead() {
    return memory::Ref<ListOfLists>::offset_of(&ListOfLists::first_dpb);
  }

  uint16_t end_ = segment + paragraphs_for(swappable_area.offset + swappable_size);
};

}  // namespace dosx::dos
