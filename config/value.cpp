#include "config/value.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "config/text.h"
#include "dosx/platform/printable.h"

namespace dosx::config {

Value& Value::add(std::string_view member_name, Value member) {
  member.name = member_name;
  member.key = key.empty() ? member.name : key + "." + member.name;
  return members.emplace_back(std::move(member));
}

Value& Value::find_or_add(std::string_view member_name, Value member) {
  const auto found = std::ranges::find(members, member_name, &Value::name);
  return found != members.end() ? *found : add(member_name, std::move(member));
}

const Value* Value::find(std::string_view member_name) const {
  const auto found = std::ranges::find(members, member_name, &Value::name);
  return found != members.end() ? &*found : nullptr;
}

void reject(const Value& value, std::string_view message) {
  if (value.key.empty()) throw Mistake{value.line, std::string(message)};
  throw Mistake{value.line, fmt::format("{}: {}", platform::printable(value.key), message)};
}

void reject_type(const Value& value, std::string_view wanted) {
  reject(value, fmt::format("expected {}, not {}", wanted, shown(value)));
}

void reject_duplicates(const Value& object,
                       const std::function<std::string(const std::string&)>& spelling) {
  std::map<std::string, size_t> first_lines;
  for (const Value& member : object.members) {
    const auto [first, is_new] = first_lines.emplace(spelling(member.name), member.line);
    if (!is_new) {
      reject(member, fmt::format("duplicate key, first on line {}; keep one", first->second));
    }
  }
}

std::string shown(const Value& value) {
  switch (value.kind) {
    case Value::Kind::null: return "null";
    case Value::Kind::array: return "a list";
    case Value::Kind::object: return "an object";
    case Value::Kind::string:
    case Value::Kind::word: return in_quotes(value.text);
    default: return value.text;
  }
}

}  // namespace dosx::config
