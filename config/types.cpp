#include "config/types.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <span>

#include "config/json.h"
#include "config/text.h"

namespace dosx::config {
namespace {

constexpr std::array<std::string_view, 5> unit_names{"B", "KiB", "MiB", "GiB", "TiB"};
constexpr uint32_t smallest_size = 4 * kib;
constexpr size_t longest_group_name = 64;
// DOS finds the end of an environment only within its first 32 KiB.
constexpr size_t largest_environment = 32 * kib;

struct Quantity {
  double number;
  std::string unit;  // In upper case.
};

std::optional<Quantity> quantity_in(const Value& value) {
  if (!value.is_text() && value.kind != Value::Kind::number) return std::nullopt;
  const std::string_view text = trimmed(value.text);
  double number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc{} || !std::isfinite(number)) return std::nullopt;
  std::string_view unit(end, text.end());
  // Typesetting keeps a number and its unit together with one of these.
  for (const std::string_view space : {"\u00A0", "\u202F"}) {
    if (unit.starts_with(space)) unit.remove_prefix(space.size());
  }
  return Quantity{number, upper_case(trimmed(unit))};
}

std::optional<double> number_in(const Value& value) {
  const auto quantity = quantity_in(value);
  if (!quantity || !quantity->unit.empty()) return std::nullopt;
  return quantity->number;
}

// M, MB and MiB are all 2^20, as they were to DOS.
std::optional<double> bytes_in(const Quantity& quantity) {
  const std::string& unit = quantity.unit;
  if (unit.empty() || unit == "B" || unit == "BYTES") return quantity.number;
  double bytes = quantity.number;
  for (const std::string_view name : std::span(unit_names).subspan(1)) {
    bytes *= kib;
    const std::string prefix(name.substr(0, 1));
    if (unit == prefix || unit == prefix + "B" || unit == prefix + "IB") return std::floor(bytes);
  }
  return std::nullopt;
}

std::string size_text(uint32_t bytes) {
  size_t unit = 0;
  for (; bytes != 0 && bytes % kib == 0; bytes /= kib) ++unit;
  return fmt::format("{}{}", bytes, unit_names[unit]);
}

Value size_schema(const Size& size, std::string_view types) {
  return read_json(fmt::format(
      R"json({{"type": [{}], "minimum": {}, "maximum": {},
          "pattern": "^\\s*[0-9]*\\.?[0-9]+\\s*([KkMmGg]([Ii]?[Bb])?|[Bb](ytes)?)?\\s*$"}})json",
      types, size.least, size.most));
}

}  // namespace

void reject_untrusted(const Value& value, std::string_view deed) {
  reject(value, fmt::format("a file that was only found by searching cannot {}; if you trust this "
                            "file, pass it with --config",
                            deed));
}

void Size::read(const Value& value, uint32_t& field, const Origin& /*origin*/) const {
  const auto quantity = quantity_in(value);
  const auto bytes = quantity ? bytes_in(*quantity) : std::nullopt;
  if (!quantity || !bytes || *bytes != std::floor(*bytes)) {
    reject_type(value, R"(a size such as "640KiB", "16MiB" or a whole number of bytes)");
  }
  // A few bytes are never meant: the unit was left out.
  const auto fits = [&](double size) {
    return size >= least && size <= most && (size == 0 || size >= smallest_size);
  };
  if (fits(*bytes)) {
    field = static_cast<uint32_t>(*bytes);
    return;
  }
  std::string message =
      fmt::format("{} is out of range; use {}{} to {}", shown(value), least == 0 ? "0, or " : "",
                  size_text(std::max(least, smallest_size)), size_text(most));
  const uint32_t likely_unit = fits(*bytes * mib) ? mib : kib;
  if (quantity->unit.empty() && fits(*bytes * likely_unit)) {
    message += fmt::format(" (a bare number counts bytes: did you mean \"{}\"?)",
                           size_text(static_cast<uint32_t>(*bytes) * likely_unit));
  }
  reject(value, message);
}

Value Size::write(uint32_t field) {
  return field != 0 && field % kib == 0 ? Value::string(size_text(field)) : Value::number(field);
}

Value Size::schema() const { return size_schema(*this, R"("string", "integer")"); }

void Limit::read(const Value& value, std::optional<uint32_t>& field, const Origin& origin) const {
  field.reset();
  if (!value.is_null()) size.read(value, field.emplace(), origin);
}

Value Limit::write(std::optional<uint32_t> field) { return field ? Size::write(*field) : Value{}; }

Value Limit::schema() const { return size_schema(size, R"("string", "integer", "null")"); }

void Count::read(const Value& value, uint32_t& field, const Origin& /*origin*/) const {
  const auto number = value.kind == Value::Kind::string ? std::nullopt : number_in(value);
  if (!number || *number != std::floor(*number) || *number < least || *number > most) {
    reject_type(value, fmt::format("a whole number from {} to {}{}", least, most,
                                   value.kind == Value::Kind::string ? " without quotes" : ""));
  }
  field = static_cast<uint32_t>(*number);
}

Value Count::schema() const {
  return read_json(
      fmt::format(R"({{"type": "integer", "minimum": {}, "maximum": {}}})", least, most));
}

void Switch::read(const Value& value, bool& field, const Origin& /*origin*/) {
  if (value.kind == Value::Kind::string) reject_type(value, "true or false without quotes");
  const std::string text = upper_case(value.text);
  if (text != "TRUE" && text != "FALSE") reject_type(value, "true or false");
  field = text == "TRUE";
}

void Permission::read(const Value& value, bool& field, const Origin& origin) const {
  Switch::read(value, field, origin);
  if (field && origin.kind == Origin::Kind::found_file) reject_untrusted(value, deed);
}

Value Switch::schema() { return read_json(R"({"type": "boolean"})"); }

size_t Choice::index_of(const Value& value) const {
  const auto number = number_in(value);
  for (size_t i = 0; i < names.size(); ++i) {
    if (value.is_text() && upper_case(trimmed(value.text)) == upper_case(names[i])) return i;
    // A version is the same with or without its quotes and trailing zeros.
    if (number && number == number_in(Value::string(names[i]))) return i;
  }
  reject_type(value, alternatives(names));
}

Value Choice::schema() const {
  Value schema = Value::object();
  Value& list = schema.add("enum", {Value::Kind::array});
  for (const std::string_view name : names) list.add("", Value::string(name));
  return schema;
}

void GroupName::read(const Value& value, std::string& field, const Origin& origin) {
  if (value.kind != Value::Kind::null &&
      (!value.is_text() || value.text.size() > longest_group_name)) {
    reject_type(value, fmt::format("a name in quotes, of at most {} bytes", longest_group_name));
  }
  if (origin.kind == Origin::Kind::found_file && !value.text.empty()) {
    reject_untrusted(value, "join a group, which would open other programs' memory to the guest");
  }
  field = value.text;
}

Value GroupName::schema() {
  return read_json(
      fmt::format(R"({{"type": ["string", "null"], "maxLength": {}}})", longest_group_name));
}

void Variables::read(const Value& value, Field& field, const Origin& /*origin*/) {
  if (value.kind != Value::Kind::object)
    reject_type(value, R"(an object such as { "TEMP": "C:\\TMP" })");
  reject_duplicates(value, upper_case);
  for (const Value& variable : value.members) {
    const std::string name = upper_case(variable.name);
    if (name.empty() || name.find('=') != std::string::npos ||
        std::ranges::any_of(name, is_control)) {
      reject(variable, "give the variable a name, without = or control characters");
    }
    if (variable.kind == Value::Kind::null) {
      field.erase(name);
    } else if (variable.is_text() && variable.text.find('\0') == std::string::npos) {
      field[name] = variable.text;
    } else {
      reject_type(variable, "text in quotes, with no zero byte");
    }
  }
  size_t size = 0;
  for (const auto& [name, text] : field) size += name.size() + text.size() + sizeof("=");
  if (size >= largest_environment) {
    reject(value, fmt::format("the variables take {} bytes; keep them under the {} that DOS allows",
                              size, size_text(largest_environment)));
  }
}

Value Variables::write(const Field& field) {
  Value variables = Value::object();
  for (const auto& [name, text] : field) variables.add(name, Value::string(text));
  return variables;
}

Value Variables::schema() {
  return read_json(R"({"type": "object", "propertyNames": {"pattern": "^[^=]+$"},
                       "additionalProperties": {"type": ["string", "null"]}})");
}

}  // namespace dosx::config
