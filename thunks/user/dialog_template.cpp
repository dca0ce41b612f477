#include "thunks/user/dialog_template.h"

#include "krnl16/ansi.h"
#include "thunks/common/geometry.h"
#include "thunks/user/resource_reader.h"

namespace dosx::thunks::user {
namespace {

constexpr uint16_t numbered = 0xFFFF;

std::string wide_bytes(const std::string& text) {
  const std::wstring wide = wide_text(text);
  return {reinterpret_cast<const char*>(wide.c_str()), (wide.size() + 1) * sizeof(wchar_t)};
}

std::string take_name(ResourceReader& reader) {
  if (reader.peek() != low_byte(numbered)) return reader.take_text();
  reader.take<uint8_t>();
  return '#' + std::to_string(reader.take<uint16_t>());
}

void append_item(std::string& out, ResourceReader& reader) {
  constexpr uint8_t first_standard_class = 0x80;
  const auto place = reader.take<Rect16>();
  const auto id = reader.take<int16_t>();
  const auto style = reader.take<uint32_t>();
  out.resize((out.size() + 3) & ~size_t{3});
  out += bytes_of(std::array<uint32_t, 3>{0, 0, style}) + bytes_of(place) + bytes_of(int32_t{id});
  out += reader.peek() >= first_standard_class
             ? bytes_of(std::array<uint16_t, 2>{numbered, reader.take<uint8_t>()})
             : wide_bytes(reader.take_text());
  out += wide_bytes(take_name(reader)) + bytes_of(uint16_t{0});
  reader.take_bytes(reader.take<uint8_t>());
}

}  // namespace

std::optional<DialogTemplate> convert_dialog_template(std::string_view guest) {
  // The other bits of the low word had no meaning yet.
  constexpr uint32_t known_styles =
      0xFFFF0000 | DS_ABSALIGN | DS_SETFONT | DS_MODALFRAME | DS_NOIDLEMSG;
  ResourceReader reader(guest);
  const uint32_t style = reader.take<uint32_t>() & known_styles;
  const uint16_t count = reader.take<uint8_t>();
  DialogTemplate converted;
  std::string& out = converted.bytes;
  out = bytes_of(std::array<uint16_t, 2>{1, numbered}) +
        bytes_of(std::array<uint32_t, 3>{0, 0, style}) + bytes_of(count) +
        bytes_of(reader.take<Rect16>()) + wide_bytes("");
  converted.menu = krnl16::ansi_upper(take_name(reader));
  converted.class_name = reader.take_text();
  out += wide_bytes(converted.class_name);
  out += wide_bytes(reader.take_text());  // The caption.
  if ((style & DS_SETFONT) != 0) {
    // Windows 3.1 makes every dialog font bold, and layouts count on its width.
    out += bytes_of(
        std::array<uint16_t, 3>{reader.take<uint16_t>(), FW_BOLD, make_word(DEFAULT_CHARSET, 0)});
    out += wide_bytes(reader.take_text());
  }
  for (uint16_t i = 0; i < count; ++i) append_item(out, reader);
  if (reader.is_cut_short()) return std::nullopt;
  return converted;
}

}  // namespace dosx::thunks::user
