#pragma once

#include <optional>
#include <string>
#include <vector>

#include "dosx/dos/error.h"
#include "dosx/memory/address_space.h"

namespace dosx::dos {

// A copy of an environment block's NAME=VALUE strings.
class Environment {
 public:
  static constexpr size_t largest_size = 0x8000;

  // Segment 0 is an empty environment.
  static Result<Environment> read(memory::AddressSpace& memory, uint16_t segment);

  const std::vector<std::string>& strings() const { return strings_; }
  std::optional<std::string> get(std::string_view name) const;
  // An empty value removes the name.
  void set(std::string_view name, std::string_view value);

  // The block of a program, which ends with the program's path.
  Result<std::string> block(std::string_view program) const;

 private:
  std::vector<std::string> strings_;
};

}  // namespace dosx::dos
