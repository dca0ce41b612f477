// The string functions that Windows keeps in USER and KEYBOARD.

#include <fmt/core.h>

#include "krnl16/ansi.h"
#include "krnl16/api/exports.h"
#include "krnl16/kernel.h"

namespace dosx::krnl16::api {
namespace {

using Conversion = std::string (*)(std::string_view);

// One % of a format.
struct Field {
  bool to_left = false, has_prefix = false, has_zeros = false, is_long = false;
  size_t width = 0;
  std::optional<size_t> precision;
  char kind = '\0';
};

Field take_field(std::string_view& format) {
  const auto skip = [&](char wanted) {
    const bool found = format.starts_with(wanted);
    format.remove_prefix(found ? 1 : 0);
    return found;
  };
  const auto number = [&] {
    size_t value = 0;
    for (; !format.empty() && format[0] >= '0' && format[0] <= '9'; format.remove_prefix(1)) {
      value = std::min<size_t>(value * 10 + static_cast<size_t>(format[0] - '0'), UINT16_MAX);
    }
    return value;
  };
  Field field;
  while (format.starts_with('-') || format.starts_with('#')) {
    field.to_left = skip('-') || field.to_left;
    field.has_prefix = skip('#') || field.has_prefix;
  }
  field.has_zeros = skip('0');
  field.width = number();
  if (skip('.')) field.precision = number();
  field.is_long = skip('l');
  skip('h');
  if (!format.empty()) field.kind = format[0];
  skip(field.kind);
  return field;
}

std::string format_field(Kernel& kernel, const Field& field, abi::Bytes& arguments) {
  const auto take = [&](bool is_long) {
    const uint32_t value = is_long ? arguments.load<uint32_t>() : arguments.load<uint16_t>();
    arguments = arguments + (is_long ? 4 : 2);
    return value;
  };
  std::string sign;
  std::string body;
  if (field.kind == 's') {
    body = abi::Text(kernel.at(abi::Far::of(take(true))))
               .or_empty()
               .substr(0, field.precision.value_or(SIZE_MAX));
  } else if (field.kind == 'c') {
    body = std::string(1, static_cast<char>(take(false)));
  } else if (std::string_view("diuxX").find(field.kind) != std::string_view::npos) {
    int64_t value = take(field.is_long);
    if (field.kind == 'd' || field.kind == 'i') {
      value = field.is_long ? static_cast<int32_t>(value) : static_cast<int16_t>(value);
    }
    const bool is_hex = ansi_lower(field.kind) == 'x';
    body = is_hex ? fmt::format("{:x}", value) : std::to_string(std::abs(value));
    if (field.kind == 'X') body = ansi_upper(body);
    body.insert(0, std::max(field.precision.value_or(0), body.size()) - body.size(), '0');
    sign = value < 0 ? "-" : is_hex && field.has_prefix ? std::string{'0', field.kind} : "";
  } else {
    return field.kind == '\0' ? "" : std::string(1, field.kind);
  }
  const size_t padding = field.width - std::min(field.width, sign.size() + body.size());
  if (field.to_left) return sign + body + std::string(padding, ' ');
  return field.has_zeros ? sign + std::string(padding, '0') + body
                         : std::string(padding, ' ') + sign + body;
}

uint16_t format_text(Kernel& kernel, abi::Bytes to, abi::Text pattern, abi::Bytes arguments) {
  const std::string whole = pattern.text();
  std::string text;
  for (std::string_view format = whole; !format.empty() && text.size() < abi::segment_span;) {
    const char letter = format[0];
    format.remove_prefix(1);
    text += letter == '%' ? format_field(kernel, take_field(format), arguments)
                          : std::string(1, letter);
  }
  return to.put_text(text);
}

// A pointer with no selector is a single character.
template <Conversion convert>
abi::Far change_case(abi::Text text) {
  if (!text.is_null()) {
    text.write(convert(text.text()));
    return text.address();
  }
  const std::string letter = convert(std::string(1, static_cast<char>(text.address().offset)));
  return {static_cast<uint8_t>(letter[0]), {}};
}

template <Conversion convert>
uint16_t convert_bytes(abi::Bytes from, abi::Bytes to, uint16_t count) {
  to.write(convert(from.read(count == 0 ? abi::segment_span : count)));
  return count;
}

template <Conversion convert>
uint16_t convert_in_place(abi::Bytes bytes, uint16_t count) {
  return convert_bytes<convert>(bytes, bytes, count);
}

template <Conversion convert>
int16_t convert_text(abi::Text from, abi::Bytes to) {
  to.put_text(convert(from.text()));
  return -1;
}

// Case only breaks ties.
template <bool minds_case>
int16_t compare_text(abi::Text first, abi::Text second) {
  int order = ansi_lower(first.or_empty()).compare(ansi_lower(second.or_empty()));
  if (order == 0 && minds_case) order = first.or_empty().compare(second.or_empty());
  return static_cast<int16_t>(std::clamp(order, -1, 1));
}

bool is_upper(char letter) { return ansi_lower(letter) != letter; }
bool is_lower(char letter) { return ansi_upper(letter) != letter || letter == '\xDF'; }
bool is_letter(char letter) { return is_upper(letter) || is_lower(letter); }

}  // namespace

Exports user_text_exports() {
  return {
      far_cdecl(420, "_wsprintf",
                [](Kernel& k, abi::Bytes to, abi::Text format, abi::Rest rest) {
                  return format_text(k, to, format, rest.arguments);
                }),
      far_pascal(421, "wvsprintf", format_text),
      far_pascal(430, "lstrcmp", compare_text<true>),
      far_pascal(431, "AnsiUpper", change_case<ansi_upper>),
      far_pascal(432, "AnsiLower", change_case<ansi_lower>),
      far_pascal(433, "IsCharAlpha", is_letter),
      far_pascal(434, "IsCharAlphaNumeric",
                 [](char letter) { return is_letter(letter) || (letter >= '0' && letter <= '9'); }),
      far_pascal(435, "IsCharUpper", is_upper),
      far_pascal(436, "IsCharLower", is_lower),
      far_pascal(437, "AnsiUpperBuff", convert_in_place<ansi_upper>),
      far_pascal(438, "AnsiLowerBuff", convert_in_place<ansi_lower>),
      far_pascal(471, "lstrcmpi", compare_text<false>),
      far_pascal(472, "AnsiNext",
                 [](abi::Bytes at) { return at.address() + (at.load<char>() != '\0' ? 1 : 0); }),
      far_pascal(473, "AnsiPrev",
                 [](abi::Far start, abi::Far at) {
                   return at.offset > start.offset ? at + UINT16_MAX : at;
                 }),
  };
}

Exports keyboard_exports() {
  constexpr uint16_t code_page = 437;
  return {
      far_pascal(5, "AnsiToOem", convert_text<to_oem>),
      far_pascal(6, "OemToAnsi", convert_text<to_ansi>),
      far_pascal(132, "GetKBCodePage", [] { return code_page; }),
      far_pascal(134, "AnsiToOemBuff", convert_bytes<to_oem>),
      far_pascal(135, "OemToAnsiBuff", convert_bytes<to_ansi>),
  };
}

}  // namespace dosx::krnl16::api
