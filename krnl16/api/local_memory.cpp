// The local heap and the atom table of the caller's data segment.

#include "krnl16/api/exports.h"
#include "krnl16/api/results.h"
#include "krnl16/atoms.h"
#include "krnl16/kernel.h"

// A parameter of this type takes nothing from the stack, and is the heap that DS names.
template <>
struct dosx::abi::Wire<dosx::krnl16::LocalHeap> {
  static constexpr uint16_t size = 0;
  static krnl16::LocalHeap take(krnl16::Kernel& kernel, Frame& /*frame*/) {
    return {kernel.machine, kernel.heap, kernel.data_segment()};
  }
};

namespace dosx::krnl16::api {
namespace {

LocalHeap heap_in(Kernel& kernel, Handle segment) {
  return {kernel.machine, kernel.heap,
          segment == Handle::none ? kernel.data_segment() : selector_of(segment)};
}

}  // namespace

Exports local_exports() {
  using Word = uint16_t;
  return {
      far_pascal(4, "LocalInit",
                 [](Kernel& k, Handle segment, Word start, Word end) {
                   return AlsoInCx(heap_in(k, segment).create(start, end) ? 1 : 0);
                 }),
      far_pascal(5, "LocalAlloc",
                 [](LocalHeap heap, Word flags, Word size) {
                   return AlsoInCx(heap.allocate(flags, size));
                 }),
      far_pascal(6, "LocalReAlloc",
                 [](LocalHeap heap, Word handle, Word size, Word flags) {
                   return AlsoInCx(heap.reallocate(handle, size, flags));
                 }),
      far_pascal(
          7, "LocalFree",
          [](LocalHeap heap, Word handle) { return AlsoInCx(heap.free(handle) ? 0 : handle); }),
      far_pascal(8, "LocalLock",
                 [](LocalHeap heap, Word handle) { return AlsoInCx(heap.lock(handle)); }),
      far_pascal(9, "LocalUnlock",
                 [](LocalHeap heap, Word handle) { return AlsoInCx(heap.unlock(handle)); }),
      far_pascal(10, "LocalSize",
                 [](LocalHeap heap, Word handle) { return AlsoInCx(heap.size(handle)); }),
      far_pascal(11, "LocalHandle",
                 [](LocalHeap heap, Word address) { return heap.handle_at(address); }),
      far_pascal(12, "LocalFlags", [](LocalHeap heap, Word handle) { return heap.flags(handle); }),
      far_pascal(13, "LocalCompact",
                 [](LocalHeap heap, Word wanted) { return heap.compact(wanted); }),
      far_pascal(
          121, "LocalShrink",
          [](Kernel& k, Handle segment, Word size) { return heap_in(k, segment).shrink(size); }),
      far_pascal(161, "LocalCountFree", [](LocalHeap heap) { return heap.free_bytes(); }),
      far_pascal(162, "LocalHeapSize", [](LocalHeap heap) { return heap.span(); }),
      far_pascal(310, "LocalHandleDelta",
                 [](LocalHeap heap, Word delta) { return heap.handle_delta(delta); }),

      far_pascal(68, "InitAtomTable",
                 [](LocalHeap heap, Word buckets) { return Atoms(heap).create(buckets); }),
      far_pascal(69, "FindAtom",
                 [](LocalHeap heap, abi::Text name) { return Atoms(heap).find(name); }),
      far_pascal(70, "AddAtom",
                 [](LocalHeap heap, abi::Text name) { return Atoms(heap).add(name); }),
      far_pascal(
          71, "DeleteAtom",
          [](LocalHeap heap, Word atom) -> Word { return Atoms(heap).remove(atom) ? 0 : atom; }),
      far_pascal(72, "GetAtomName",
                 [](LocalHeap heap, Word atom, abi::Bytes buffer, Word room) {
                   return buffer.put_text(Atoms(heap).name(atom), room);
                 }),
      far_pascal(73, "GetAtomHandle", Atoms::handle),
  };
}

}  // namespace dosx::krnl16::api
