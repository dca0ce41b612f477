#pragma once

#include <vector>

#include "dosx/abi/plain_bytes.h"

// Readers of the resources and files of Windows 3.1. They need no Win32, so they can be fuzzed, and
// what they give is safe to hand to it.
namespace dosx::formats {

// Takes fields in turn. Beyond the end they are zero.
class Reader {
 public:
  explicit Reader(std::string_view bytes) : rest_(bytes) {}

  template <typename T = uint16_t>
  T take() {
    return abi::from_bytes<T>(take_bytes(sizeof(T)));
  }
  // No more than are there.
  template <typename T>
  std::vector<T> take_array(size_t count) {
    std::vector<T> items(std::min(count, rest_.size() / sizeof(T)));
    for (T& item : items) item = take<T>();
    return items;
  }
  std::string_view take_bytes(size_t count) {
    is_cut_short_ |= count > rest_.size();
    const std::string_view bytes = rest_.substr(0, count);
    rest_.remove_prefix(bytes.size());
    return bytes;
  }
  std::string take_text() {
    std::string text(take_bytes(rest_.find('\0')));
    take_bytes(1);
    return text;
  }

  uint8_t peek() const { return abi::from_bytes<uint8_t>(rest_); }
  std::string_view rest() const { return rest_; }
  bool is_cut_short() const { return is_cut_short_; }

 private:
  std::string_view rest_;
  bool is_cut_short_ = false;
};

}  // namespace dosx::formats
