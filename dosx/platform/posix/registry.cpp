#include "dosx/platform/registry.h"

#include <system_error>

namespace dosx::platform::registry {

bool has_key(const std::string& /*key*/) { return false; }
std::vector<std::string> subkeys(const std::string& /*key*/) { return {}; }
void delete_key_if_empty(const std::string& /*key*/) {}
std::optional<Value> read(const std::string& /*key*/, const std::string& /*name*/) { return {}; }

void create_key(const std::string& key) {
  throw std::system_error(std::make_error_code(std::errc::not_supported), key);
}

void write(const std::string& key, const std::string& /*name*/,
           const std::optional<Value>& /*value*/) {
  create_key(key);
}

}  // namespace dosx::platform::registry
