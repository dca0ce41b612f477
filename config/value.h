#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace dosx::config {

// A JSON value that knows where it was written.
struct Value {
  // A `word` comes from the command line, where there are no quotes to tell the types apart.
  enum class Kind : uint8_t { null, boolean, number, string, array, object, word };

  Kind kind = Kind::null;
  std::string text;            // Of a scalar: "true", "12", or a string without its quotes.
  std::vector<Value> members;  // Of an array or object, in the order written.
  std::string name;            // In its object.
  std::string key;             // From the top, such as "memory.xms".
  size_t line = 0;             // 0 if there is none.

  static Value boolean(bool value) { return {Kind::boolean, value ? "true" : "false"}; }
  static Value number(uint64_t value) { return {Kind::number, std::to_string(value)}; }
  static Value string(std::string_view value) { return {Kind::string, std::string(value)}; }
  static Value object() { return {Kind::object}; }

  // Both return the member.
  Value& add(std::string_view member_name, Value member);
  Value& find_or_add(std::string_view member_name, Value member);
  const Value* find(std::string_view member_name) const;

  bool is_null() const { return kind == Kind::null || (kind == Kind::word && text == "null"); }
  bool is_text() const { return kind == Kind::string || kind == Kind::word; }
  bool is_scalar() const { return kind != Kind::array && kind != Kind::object; }
};

// Thrown at the first fault in a source of settings. load() adds the name of the source.
struct Mistake {
  size_t line;
  std::string message;
};

[[noreturn]] void reject(const Value& value, std::string_view message);
// `wanted` is such as "true or false".
[[noreturn]] void reject_type(const Value& value, std::string_view wanted);
// Two members are duplicates if `spelling` makes the same of their names.
void reject_duplicates(const Value& object,
                       const std::function<std::string(const std::string&)>& spelling);
// The value as a message shows it.
std::string shown(const Value& value);

}  // namespace dosx::config
