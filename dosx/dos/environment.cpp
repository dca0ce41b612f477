#include "dosx/dos/environment.h"

#include <algorithm>

#include "dosx/dos/names.h"

namespace dosx::dos {
namespace {

auto defines(std::string_view name) {
  return [prefix = upper_case(name) + '='](const std::string& text) {
    return upper_case(text.substr(0, prefix.size())) == prefix;
  };
}

}  // namespace

Result<Environment> Environment::read(memory::AddressSpace& memory, uint16_t segment) {
  Environment environment;
  if (segment == 0) return environment;
  for (uint32_t used = 0; used < largest_size;) {
    std::string text =
        memory.read_string(RealPtr::at(segment).linear() + used, largest_size - used);
    if (text.empty()) return environment;
    used += static_cast<uint32_t>(text.size() + 1);
    environment.strings_.push_back(std::move(text));
  }
  return Error::bad_environment;
}

std::optional<std::string> Environment::get(std::string_view name) const {
  const auto found = std::find_if(strings_.begin(), strings_.end(), defines(name));
  if (found == strings_.end()) return std::nullopt;
  return found->substr(name.size() + 1);
}

void Environment::set(std::string_view name, std::string_view value) {
  std::erase_if(strings_, defines(name));
  if (!value.empty()) strings_.push_back(upper_case(name).append("=").append(value));
}

Result<std::string> Environment::block(std::string_view program) const {
  using namespace std::string_view_literals;
  std::string bytes;
  for (const std::string& text : strings_) bytes.append(text).push_back('\0');
  // Programs look for two NULs in a row, even when there are no strings.
  if (bytes.empty()) bytes.push_back('\0');
  if (bytes.size() >= largest_size) return Error::bad_environment;
  bytes.append("\0\x01\0"sv).append(program).push_back('\0');
  return bytes;
}

}  // namespace dosx::dos
