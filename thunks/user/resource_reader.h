#pragma once

#include "thunks/common/guest_memory.h"

namespace dosx::thunks::user {

// Takes the fields of a resource in turn. Beyond its end they are zero.
class ResourceReader {
 public:
  explicit ResourceReader(std::string_view bytes) : rest_(bytes) {}

  template <typename T>
  T take() {
    return from_bytes<T>(take_bytes(sizeof(T)));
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
  uint8_t peek() const { return from_bytes<uint8_t>(rest_); }
  bool is_cut_short() const { return is_cut_short_; }

 private:
  std::string_view rest_;
  bool is_cut_short_ = false;
};

}  // namespace dosx::thunks::user
