#include "dosx/dos/chain_index.h"

namespace dosx::dos {

ChainIndex::ChainIndex(memory::AddressSpace& memory, uint16_t first_block)
    : memory_(memory), blocks_{first_block}, stale_{first_block} {
  memory.set_data_observer([this](Linear start, uint32_t size) {
    const uint32_t first = start.value / paragraph_size + 1;
    const uint32_t last = (start.value + size - 1) / paragraph_size + 1;
    if (first > UINT16_MAX) return;
    for (auto block = blocks_.lower_bound(low_word(first));
         block != blocks_.end() && *block <= last; ++block) {
      stale_.insert(*block);
      // A free block may have something to absorb now.
      const std::optional<memory::Hole> below = holes_.before(*block);
      if (below && below->end() + 1 == *block) stale_.insert(low_word(below->first));
    }
  });
}

ChainIndex::~ChainIndex() { memory_.set_data_observer({}); }

std::optional<uint16_t> ChainIndex::next_stale() const {
  if (stale_.empty()) return {};
  return *stale_.begin();
}

bool ChainIndex::record(uint16_t block, const Mcb& header) {
  if (block == 0 || !memory_.watch(RealPtr::at(block - 1).linear(), offsetof(Mcb, unused))) {
    return false;
  }
  const bool is_last = header.kind == Mcb::last;
  const uint16_t next = low_word(block + header.paragraphs + 1);
  for (std::set<uint16_t>* each : {&blocks_, &stale_}) {
    each->erase(each->upper_bound(block), is_last ? each->end() : each->lower_bound(next));
  }
  stale_.erase(block);
  if (!is_last && blocks_.insert(next).second) stale_.insert(next);
  holes_.forget(block, is_last ? UINT32_MAX : next);
  if (header.owner == Mcb::unowned) holes_.add({block, header.paragraphs});
  return true;
}

}  // namespace dosx::dos
