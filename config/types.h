#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "config/settings.h"
#include "config/value.h"

// The types that a key can have. Each reads a field from a value or throws a Mistake, writes the
// field back, and describes itself in JSON Schema.
namespace dosx::config {

// Where a value came from.
struct Origin {
  enum class Kind : uint8_t { command_line, chosen_file, found_file };

  Kind kind;
  std::filesystem::path folder;  // Relative paths start here.
};

// For what a file that may have come with a download must not do.
[[noreturn]] void reject_untrusted(const Value& value, std::string_view deed);

// Bytes: a number, or text with a unit.
struct Size {
  uint32_t least;
  uint32_t most;

  void read(const Value& value, uint32_t& field, const Origin& origin) const;
  static Value write(uint32_t field);
  Value schema() const;
};

// A size, or null for none.
struct Limit {
  Size size;

  void read(const Value& value, std::optional<uint32_t>& field, const Origin& origin) const;
  static Value write(std::optional<uint32_t> field);
  Value schema() const;
};

struct Count {
  uint32_t least;
  uint32_t most;

  void read(const Value& value, uint32_t& field, const Origin& origin) const;
  static Value write(uint32_t field) { return Value::number(field); }
  Value schema() const;
};

struct Switch {
  static void read(const Value& value, bool& field, const Origin& origin);
  static Value write(bool field) { return Value::boolean(field); }
  static Value schema();
};

// A switch that lets the guest reach further, so a file that was only found cannot turn it on.
struct Permission : Switch {
  std::string_view deed;

  void read(const Value& value, bool& field, const Origin& origin) const;
};

struct Choice {
  std::vector<std::string_view> names;  // In the order of the enumeration.

  template <typename Enum>
  void read(const Value& value, Enum& field, const Origin& /*origin*/) const {
    field = static_cast<Enum>(index_of(value));
  }
  template <typename Enum>
  Value write(Enum field) const {
    return Value::string(names[static_cast<size_t>(field)]);
  }
  Value schema() const;
  size_t index_of(const Value& value) const;
};

struct GroupName {
  static void read(const Value& value, std::string& field, const Origin& origin);
  static Value write(const std::string& field) { return Value::string(field); }
  static Value schema();
};

struct Variables {
  using Field = std::map<std::string, std::string>;

  static void read(const Value& value, Field& field, const Origin& origin);
  static Value write(const Field& field);
  static Value schema();
};

struct Drives {
  using Field = std::map<char, Drive>;

  static void read(const Value& value, Field& field, const Origin& origin);
  static Value write(const Field& field);
  static Value schema();
};

}  // namespace dosx::config
