#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

// The Windows registry. A key is a path under HKCU, HKLM, or HKLM32 for the view that 32-bit
// programs have. A refusal throws std::system_error. On Linux the registry is empty and read-only.
namespace dosx::platform::registry {

inline constexpr uint32_t text_type = 1;
inline constexpr uint32_t expandable_text_type = 2;

struct Value {
  uint32_t type;
  std::string bytes;
};

bool has_key(const std::string& key);
std::vector<std::string> subkeys(const std::string& key);
void create_key(const std::string& key);
void delete_key_if_empty(const std::string& key);

std::optional<Value> read(const std::string& key, const std::string& name);
// No value deletes it.
void write(const std::string& key, const std::string& name, const std::optional<Value>& value);

}  // namespace dosx::platform::registry
