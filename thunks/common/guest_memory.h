#pragma once

#include <cstring>

#include "dosx/abi/plain_bytes.h"
#include "thunks/common/win32.h"

// Win32 only ever sees copies of guest memory, whose sizes the host has checked.
namespace dosx::thunks {

using abi::bytes_of;
using abi::from_bytes;

// These go on from one segment of a block to the next.
std::string read_huge(const Bytes& from, uint64_t size);
void write_huge(const Bytes& to, std::string_view bytes);

template <typename T>
std::vector<T> read_array(const Bytes& from, size_t count) {
  const std::string bytes = read_huge(from, uint64_t{count} * sizeof(T));
  std::vector<T> items(count);
  if (count != 0) std::memcpy(items.data(), bytes.data(), bytes.size());
  return items;
}

template <typename T>
void write_array(const Bytes& to, const std::vector<T>& items) {
  write_huge(to, {reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T)});
}

// Empty for what is no global handle.
std::string read_block(Kernel& kernel, krnl16::Handle handle);
// A movable block of the current task's, or none if memory is short.
krnl16::Handle make_block(Kernel& kernel, std::string_view bytes);
void free_block(Kernel& kernel, krnl16::Handle handle);

// The same for Win32's global blocks.
std::string from_host_block(HGLOBAL block);
HGLOBAL to_host_block(std::string_view bytes);

// Host data that the guest can address for the length of a callback.
class GuestCopy {
 public:
  GuestCopy(Kernel& kernel, std::string_view bytes)
      : kernel_(kernel), handle_(make_block(kernel, bytes)) {}
  ~GuestCopy();
  GuestCopy(const GuestCopy&) = delete;
  GuestCopy& operator=(const GuestCopy&) = delete;

  // Null if memory was short.
  Far address() const { return {0, krnl16::selector_of(handle_)}; }
  Bytes bytes() const { return kernel_.at(address()); }

 private:
  Kernel& kernel_;
  krnl16::Handle handle_;
  int exceptions_ = std::uncaught_exceptions();
};

}  // namespace dosx::thunks
