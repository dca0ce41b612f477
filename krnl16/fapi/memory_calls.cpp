#include "dosx/dos/names.h"
#include "krnl16/fapi/exports.h"
#include "krnl16/fapi/segments.h"

namespace dosx::krnl16::fapi {
namespace {

using abi::FarPtr;

uint32_t bytes_for(uint16_t size) { return size == 0 ? abi::segment_span : size; }

// `out` is checked first, so that a bad one leaks nothing.
template <typename Make>
Status deliver(const FarPtr<Selector>& out, Make make) {
  out.check(sizeof(Selector), cpu::Access::write);
  const Segments::Result<Selector> selector = make();
  if (!selector) return selector.error();
  out.set(*selector);
  return Status::ok;
}

std::string shared_name(const abi::Text& name) {
  std::string text = dos::upper_case(name.text());
  std::ranges::replace(text, '/', '\\');
  return text;
}

Status alloc_huge(Segments& all, uint16_t whole, uint16_t rest, FarPtr<Selector> out, uint16_t most,
                  uint16_t flags) {
  const uint32_t tiles = whole + (rest != 0 ? 1U : 0U);
  if (tiles == 0 || (most != 0 && most < tiles)) return Status::invalid_parameter;
  return deliver(out, [&] {
    return all.allocate(make_dword(whole, rest), flags, std::max<uint32_t>(most, tiles));
  });
}

// The pools of DosSubAlloc. Their first bytes are left alone, as OS/2 keeps its own header there.
class Pools {
 public:
  explicit Pools(Kernel& kernel) : kernel_(kernel) {}

  Status set(Selector selector, uint16_t is_new, uint16_t wanted) {
    if (is_new > 1) return Status::pool_bad_flag;
    const Block* block = kernel_.heap.find(selector);
    if (block == nullptr || (is_new == 0 && !pools_.contains(selector.index()))) {
      return Status::pool_bad_selector;
    }
    const uint32_t size = bytes_for(wanted) / step * step;
    if (size <= header_size || size > block->size) return Status::pool_bad_size;
    Pool& pool = pools_[selector.index()];
    if (is_new != 0) pool = {};
    if (size < pool.size) return Status::pool_shrinks;
    if (size > pool.size) add_gap(pool, pool.size, size);
    pool.size = size;
    return Status::ok;
  }

  Status allocate(Selector selector, const FarPtr<uint16_t>& out, uint16_t wanted) {
    const auto pool = pools_.find(selector.index());
    if (pool == pools_.end()) return Status::pool_bad_selector;
    const uint32_t size = rounded(wanted);
    if (size == 0 || size > pool->second.size - header_size) return Status::pool_bad_size;
    auto& gaps = pool->second.gaps;
    const auto gap = std::ranges::find_if(
        gaps, [&](const auto& each) { return each.second - each.first >= size; });
    if (gap == gaps.end()) return Status::pool_is_full;
    out.set(low_word(gap->first));
    if (gap->first + size != gap->second) gaps[gap->first + size] = gap->second;
    gaps.erase(gap);
    return Status::ok;
  }

  Status free(Selector selector, uint16_t start, uint16_t size) {
    const auto pool = pools_.find(selector.index());
    if (pool == pools_.end()) return Status::pool_bad_selector;
    const uint32_t end = start + rounded(size);
    if (size == 0 || start < header_size || start % step != 0 || end > pool->second.size) {
      return Status::pool_bad_size;
    }
    const auto after = pool->second.gaps.lower_bound(end);
    if (after != pool->second.gaps.begin() && std::prev(after)->second > start)
      return Status::pool_overlap;
    add_gap(pool->second, start, end);
    return Status::ok;
  }

 private:
  static constexpr uint32_t step = 4;
  static constexpr uint32_t header_size = 8;
  struct Pool {
    uint32_t size = header_size;
    std::map<uint32_t, uint32_t> gaps;  // From start to end.
  };

  static uint32_t rounded(uint32_t size) { return (size + step - 1) / step * step; }
  static void add_gap(Pool& pool, uint32_t start, uint32_t end) {
    if (const auto following = pool.gaps.extract(end)) end = following.mapped();
    const auto after = pool.gaps.lower_bound(start);
    if (after != pool.gaps.begin() && std::prev(after)->second == start)
      start = std::prev(after)->first;
    pool.gaps[start] = end;
  }

  Kernel& kernel_;
  std::map<uint16_t, Pool> pools_;
};

}  // namespace

Exports memory_exports() {
  using Out = FarPtr<Selector>;
  using Word = uint16_t;
  return {
      far_pascal(34, "DosAllocSeg",
                 [](Segments& all, Word size, Out out, Word flags) {
                   return deliver(out, [&] { return all.allocate(bytes_for(size), flags); });
                 }),
      far_pascal(35, "DosAllocShrSeg",
                 [](Segments& all, Word size, abi::Text name, Out out) {
                   return deliver(
                       out, [&] { return all.allocate_named(bytes_for(size), shared_name(name)); });
                 }),
      far_pascal(36, "DosGetShrSeg",
                 [](Segments& all, abi::Text name, Out out) {
                   return deliver(out, [&] { return all.get_named(shared_name(name)); });
                 }),
      far_pascal(37, "DosGiveSeg",
                 [](Segments& all, Selector selector, Word process, Out out) {
                   const Status status = all.give(selector, process);
                   if (status == Status::ok) out.set(selector);
                   return status;
                 }),
      far_pascal(38, "DosReallocSeg",
                 [](Segments& all, Word size, Selector selector) {
                   return all.resize(selector, bytes_for(size));
                 }),
      far_pascal(39, "DosFreeSeg",
                 [](Segments& all, Selector selector) { return all.free(selector); }),
      far_pascal(40, "DosAllocHuge", alloc_huge),
      far_pascal(41, "DosGetHugeShift",
                 [](FarPtr<Word> out) {
                   out.set(abi::huge_shift);
                   return Status::ok;
                 }),
      far_pascal(42, "DosReallocHuge",
                 [](Segments& all, Word whole, Word rest, Selector selector) {
                   const uint32_t size = make_dword(whole, rest);
                   return size == 0 ? Status::invalid_parameter : all.resize(selector, size);
                 }),
      far_pascal(43, "DosCreateCSAlias",
                 [](Segments& all, Selector selector, Out out) {
                   return deliver(out, [&] { return all.code_alias(selector); });
                 }),
      far_pascal(121, "DosGetSeg",
                 [](Segments& all, Selector selector) { return all.get(selector); }),
      far_pascal(122, "DosLockSeg",
                 [](Segments& all, Selector selector) { return all.lock(selector); }),
      far_pascal(123, "DosUnlockSeg",
                 [](Segments& all, Selector selector) { return all.unlock(selector); }),
      far_pascal(127, "DosMemAvail",
                 [](Kernel& k, FarPtr<uint32_t> out) {
                   out.set(k.heap.largest_free());
                   return Status::ok;
                 }),
      constant(135, "DosHugeShift", [](Kernel&) { return abi::huge_shift; }),
      constant(136, "DosHugeIncr", [](Kernel&) { return abi::huge_increment; }),
      far_pascal(146, "DosSubSet",
                 [](Pools& pools, Selector pool, Word is_new, Word size) {
                   return pools.set(pool, is_new, size);
                 }),
      far_pascal(147, "DosSubAlloc",
                 [](Pools& pools, Selector pool, FarPtr<Word> out, Word size) {
                   return pools.allocate(pool, out, size);
                 }),
      far_pascal(148, "DosSubFree",
                 [](Pools& pools, Selector pool, Word start, Word size) {
                   return pools.free(pool, start, size);
                 }),
  };
}

}  // namespace dosx::krnl16::fapi
