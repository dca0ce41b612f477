#pragma once

#include <functional>
#include <span>
#include <string_view>

#include "config/settings.h"
#include "config/types.h"
#include "config/value.h"

namespace dosx::config {

inline constexpr uint32_t format_version = 1;

struct Key {
  std::string_view section;  // Empty for a key at the top of the file.
  std::string_view name;
  std::string_view description;
  std::function<void(const Value&, Settings&, const Origin&)> read;
  std::function<Value(const Settings&)> write;
  std::function<Value()> schema;

  std::string full_name() const;
};

// Every setting. Loading, --set, --print-config and the schema all follow from this table.
std::span<const Key> keys();

}  // namespace dosx::config
