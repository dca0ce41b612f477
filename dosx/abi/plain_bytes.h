#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace dosx::abi {

template <typename T>
std::string bytes_of(const T& value) {
  return {reinterpret_cast<const char*>(&value), sizeof(T)};
}

// What `bytes` lacks of a T is zero.
template <typename T>
T from_bytes(std::string_view bytes) {
  T value{};
  bytes.copy(reinterpret_cast<char*>(&value), sizeof(T));
  return value;
}

}  // namespace dosx::abi
