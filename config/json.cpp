#include "config/json.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "config/saved_text.h"
#include "config/text.h"

namespace dosx::config {
namespace {

using Json = nlohmann::ordered_json;

constexpr size_t deepest_nesting = 16;

std::string syntax_advice(std::string_view complaint) {
  const auto says = [&](std::string_view words) {
    return complaint.find(words) != std::string_view::npos;
  };
  if (says("unexpected end of input")) return "the file ends too early; add the missing } or ]";
  if (says("expected end of input")) return "there is more after the last }; check the braces";
  if (says("number overflow")) return "this number is too large";
  if (says("control character")) return "this text holds a tab or control character; remove it";
  if (says("surrogate")) return "this \\u escape is half a character; type the character itself";
  if (says("invalid literal") || says("invalid number") || says("unexpected number")) {
    return "put double quotes around keys and text, as in \"xms\": \"16MiB\"";
  }
  if (says("parsing value")) return "a value is missing";
  if (says("expected ':'")) return "put a colon between the key and its value";
  if (says("expected '}'") || says("expected ']'")) {
    return "a comma or closing bracket is missing here, or at the end of the line before";
  }
  return "expected a key in double quotes";
}

// Receives the parser's events. The library's own tree forgets lines and duplicate keys.
class TreeBuilder {
 public:
  explicit TreeBuilder(const PlainJson& json) : json_(json) {}

  Value take() { return std::move(root_); }

  bool null() { return put({}); }
  bool boolean(bool value) { return put(Value::boolean(value)); }
  bool number_integer(int64_t value) { return put({Value::Kind::number, std::to_string(value)}); }
  bool number_unsigned(uint64_t value) { return put(Value::number(value)); }
  bool number_float(double /*value*/, const std::string& text) {
    return put({Value::Kind::number, text});
  }
  bool string(const std::string& text) { return put(Value::string(text)); }
  static bool binary(const Json::binary_t& /*bytes*/) { return false; }
  bool start_object(size_t /*size*/) { return put(Value::object()); }
  bool start_array(size_t /*size*/) { return put({Value::Kind::array}); }
  bool end_object() { return close(); }
  bool end_array() { return close(); }

  bool key(const std::string& name) {
    name_ = name;
    // A key without its colon has no line, and the parser is about to say so.
    if (keys_ < json_.key_lines.size()) line_ = json_.key_lines[keys_++];
    return true;
  }

  bool parse_error(size_t end, const std::string& /*token*/, const std::exception& error) const {
    const std::string_view read = std::string_view(json_.text).substr(0, end);
    throw Mistake{line_at(read, read.find_last_not_of(" \n")),
                  "not valid JSON: " + syntax_advice(error.what())};
  }

 private:
  bool put(Value value) {
    value.line = line_;
    Value& placed = open_.empty() ? root_ = std::move(value)
                                  : open_.back()->add(std::exchange(name_, ""), std::move(value));
    if (!placed.is_scalar()) open_.push_back(&placed);
    if (open_.size() > deepest_nesting) throw Mistake{line_, "the brackets nest too deeply"};
    return true;
  }

  bool close() {
    if (open_.back()->kind == Value::Kind::object)
      reject_duplicates(*open_.back(), std::identity{});
    open_.pop_back();
    return true;
  }

  const PlainJson& json_;
  Value root_;
  std::vector<Value*> open_;
  std::string name_;
  size_t keys_ = 0;
  size_t line_ = 1;
};

Json to_library_value(const Value& value) {
  if (value.is_text()) return value.text;
  if (value.kind == Value::Kind::boolean) return value.text == "true";
  if (value.kind == Value::Kind::number) return std::stoull(value.text);
  if (value.is_scalar()) return nullptr;
  Json result = value.kind == Value::Kind::array ? Json::array() : Json::object();
  for (const Value& member : value.members) {
    (result.is_array() ? result.emplace_back() : result[member.name]) = to_library_value(member);
  }
  return result;
}

// The reader takes \n and its kin for the start of a name in a Windows path.
std::string with_numeric_escapes(std::string_view json) {
  constexpr std::string_view letters = "bfnrt";
  constexpr std::string_view controls = "\b\f\n\r\t";
  std::string result;
  for (size_t i = 0; i < json.size(); ++i) {
    // JSON leaves DEL and the C1 controls bare, and a terminal may obey them.
    const bool is_c1 = json[i] == '\xC2' && static_cast<uint8_t>(json[i + 1]) < 0xA0;
    if (is_c1 || json[i] == '\x7F') {
      result += fmt::format("\\u{:04x}", static_cast<uint8_t>(json[is_c1 ? ++i : i]));
      continue;
    }
    result += json[i];
    if (json[i] != '\\') continue;
    const size_t letter = letters.find(json[++i]);
    result += letter == std::string_view::npos ? std::string(1, json[i])
                                               : fmt::format("u{:04x}", int{controls[letter]});
  }
  return result;
}

}  // namespace

Value read_json(std::string_view saved_bytes) {
  const PlainJson json = to_plain_json(saved_bytes);
  if (trimmed(json.text).empty()) return Value::object();
  TreeBuilder builder(json);
  Json::sax_parse(json.text, &builder);
  return builder.take();
}

std::string write_json(const Value& value) {
  const Json json = to_library_value(value);
  return with_numeric_escapes(json.dump(2, ' ', false, Json::error_handler_t::replace)) + "\n";
}

}  // namespace dosx::config
