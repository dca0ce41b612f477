#include "thunks/common/guest_memory.h"

namespace dosx::thunks {
namespace {

uint32_t piece_at(const Bytes& place, uint64_t wanted) {
  return static_cast<uint32_t>(
      std::min<uint64_t>(wanted, abi::segment_span - place.address().offset));
}

}  // namespace

std::string read_huge(const Bytes& from, uint64_t size) {
  // It grows only as far as there are segments to read, whatever the size claims.
  std::string bytes;
  while (bytes.size() < size) {
    const Bytes place = from.huge_plus(static_cast<uint32_t>(bytes.size()));
    bytes += place.read(piece_at(place, size - bytes.size()));
  }
  return bytes;
}

void write_huge(const Bytes& to, std::string_view bytes) {
  for (uint32_t done = 0; done < bytes.size();) {
    const Bytes place = to.huge_plus(done);
    const uint32_t piece = piece_at(place, bytes.size() - done);
    place.write(bytes.substr(done, piece));
    done += piece;
  }
}

std::string read_block(Kernel& kernel, krnl16::Handle handle) {
  const krnl16::Block* block = kernel.heap.find(handle);
  return block != nullptr ? read_huge(kernel.at({0, block->selector}), block->size) : "";
}

krnl16::Handle make_block(Kernel& kernel, std::string_view bytes) {
  const auto size = static_cast<uint32_t>(std::clamp<size_t>(bytes.size(), 1, UINT32_MAX));
  const krnl16::Block* block = kernel.heap.allocate(
      {.size = krnl16::granules(size), .owner = kernel.tasks.current().handle, .movable = true});
  if (block == nullptr) return krnl16::Handle::none;
  kernel.heap.clear(*block, size);
  write_huge(kernel.at({0, block->selector}), bytes);
  return block->handle();
}

void free_block(Kernel& kernel, krnl16::Handle handle) {
  krnl16::Block* block = kernel.heap.find(handle);
  if (block != nullptr && !block->is_kernels) kernel.heap.free(*block);
}

std::string from_host_block(HGLOBAL block) {
  const auto* data = static_cast<const char*>(GlobalLock(block));
  if (data == nullptr) return {};
  std::string bytes(data, GlobalSize(block));
  GlobalUnlock(block);
  return bytes;
}

HGLOBAL to_host_block(std::string_view bytes) {
  HGLOBAL block = GlobalAlloc(GMEM_MOVEABLE, bytes.size());
  if (void* data = GlobalLock(block)) bytes.copy(static_cast<char*>(data), bytes.size());
  GlobalUnlock(block);
  return block;
}

GuestCopy::~GuestCopy() {
  // An exception may mean that the guest is gone. The block then goes with its task.
  if (std::uncaught_exceptions() == exceptions_) free_block(kernel_, handle_);
}

}  // namespace dosx::thunks
