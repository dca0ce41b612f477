#include "dosx/formats/dialog.h"

#include "dosx/formats/reader.h"

namespace dosx::formats {
namespace {

std::string take_name(Reader& reader) {
  constexpr uint8_t numbered = 0xFF;
  if (reader.peek() != numbered) return reader.take_text();
  reader.take<uint8_t>();
  return '#' + std::to_string(reader.take<uint16_t>());
}

Dialog::Control take_control(Reader& reader) {
  constexpr uint8_t first_standard_class = 0x80;
  Dialog::Control control{reader.take<Rect16>(), reader.take<int16_t>(), reader.take<uint32_t>()};
  if (reader.peek() >= first_standard_class) {
    control.window_class = reader.take<uint8_t>();
  } else {
    control.window_class = reader.take_text();
  }
  control.text = take_name(reader);
  reader.take_bytes(reader.take<uint8_t>());
  return control;
}

}  // namespace

std::optional<Dialog> read_dialog(std::string_view bytes) {
  constexpr uint32_t sets_font = 0x40;
  Reader reader(bytes);
  Dialog dialog{.style = reader.take<uint32_t>()};
  dialog.controls.resize(reader.take<uint8_t>());
  dialog.place = reader.take<Rect16>();
  dialog.menu = take_name(reader);
  dialog.window_class = reader.take_text();
  dialog.caption = reader.take_text();
  if ((dialog.style & sets_font) != 0) {
    dialog.font = Dialog::Font{reader.take<uint16_t>(), reader.take_text()};
  }
  for (Dialog::Control& control : dialog.controls) control = take_control(reader);
  if (reader.is_cut_short()) return std::nullopt;
  return dialog;
}

}  // namespace dosx::formats
