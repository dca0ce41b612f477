#include "thunks/user/dialog_template.h"

#include "dosx/formats/dialog.h"
#include "krnl16/ansi.h"
#include "thunks/common/guest_memory.h"
#include "thunks/user/host_classes.h"
#include "thunks/user/windows.h"

namespace dosx::thunks::user {
namespace {

constexpr uint16_t numbered = 0xFFFF;

std::string wide_bytes(const std::string& text) {
  const std::wstring wide = wide_text(text);
  return {reinterpret_cast<const char*>(wide.c_str()), (wide.size() + 1) * sizeof(wchar_t)};
}

// Empty for a number that no standard class has.
std::optional<Control> standard_kind(uint8_t number) {
  constexpr uint8_t first_number = 0x80;
  constexpr std::array kinds{Control::button, Control::edit, Control::label,
                             Control::list,   Control::none, Control::combo};
  const size_t index = number - size_t{first_number};
  return index < kinds.size() ? std::optional(kinds[index]) : std::nullopt;
}

Control kind_of(const formats::Dialog::Control& control) {
  if (const auto* name = std::get_if<std::string>(&control.window_class)) {
    return control_named(*name);
  }
  return standard_kind(std::get<uint8_t>(control.window_class)).value_or(Control::none);
}

void append_control(std::string& out, const formats::Dialog::Control& control) {
  out.resize((out.size() + 3) & ~size_t{3});
  out += bytes_of(std::array<uint32_t, 3>{0, 0, safe_style(kind_of(control), control.style)}) +
         bytes_of(control.place) + bytes_of(int32_t{control.id});
  const auto* standard = std::get_if<uint8_t>(&control.window_class);
  out += standard != nullptr ? bytes_of(std::array<uint16_t, 2>{numbered, *standard})
                             : wide_bytes(std::get<std::string>(control.window_class));
  out += wide_bytes(control.text) + bytes_of(uint16_t{0});
}

bool has_usable_classes(Kernel& kernel, const formats::Dialog& dialog) {
  const auto is_usable = [&](const formats::Dialog::Control& control) {
    const auto* name = std::get_if<std::string>(&control.window_class);
    return name != nullptr ? may_create(kernel, *name, nullptr)
                           : standard_kind(std::get<uint8_t>(control.window_class)).has_value();
  };
  const std::string& own = dialog.window_class;
  return (own.empty() || own == "#32770" ||
          kernel.part<Windows>().find_class(own, nullptr) != nullptr) &&
         std::ranges::all_of(dialog.controls, is_usable);
}

}  // namespace

std::optional<DialogTemplate> convert_dialog_template(Kernel& kernel, std::string_view guest) {
  // The other bits of the low word had no meaning yet.
  constexpr uint32_t known_styles =
      0xFFFF0000 | DS_ABSALIGN | DS_SETFONT | DS_MODALFRAME | DS_NOIDLEMSG;
  const std::optional<formats::Dialog> dialog = formats::read_dialog(guest);
  if (!dialog || !has_usable_classes(kernel, *dialog)) return std::nullopt;
  std::string out = bytes_of(std::array<uint16_t, 2>{1, numbered}) +
                    bytes_of(std::array<uint32_t, 3>{0, 0, dialog->style & known_styles}) +
                    bytes_of(static_cast<uint16_t>(dialog->controls.size())) +
                    bytes_of(dialog->place) + wide_bytes("") + wide_bytes(dialog->window_class) +
                    wide_bytes(dialog->caption);
  if (const auto& font = dialog->font) {
    // Windows 3.1 makes every dialog font bold, and layouts count on its width.
    out += bytes_of(std::array<uint16_t, 3>{font->points, FW_BOLD, make_word(DEFAULT_CHARSET, 0)});
    out += wide_bytes(font->face);
  }
  for (const formats::Dialog::Control& control : dialog->controls) append_control(out, control);
  return DialogTemplate{std::move(out), dialog->window_class, krnl16::ansi_upper(dialog->menu)};
}

}  // namespace dosx::thunks::user
