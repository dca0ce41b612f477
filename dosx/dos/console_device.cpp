#include "dosx/dos/console_device.h"

#include <algorithm>

namespace dosx::dos {
namespace {

// The BIOS marks the grey keys of an enhanced keyboard with E0h.
uint8_t character_of(pc::Keystroke key) {
  return key.character == 0xE0 && key.scan_code != 0 ? 0 : key.character;
}

}  // namespace

Result<size_t> ConsoleDevice::read(Cursor cursor, std::span<uint8_t> bytes) {
  if (bytes.empty()) return size_t{0};
  size_t count = 0;
  if (cursor.raw) {
    for (std::optional<uint8_t> byte; count < bytes.size() && (byte = take());) {
      bytes[count++] = *byte;
    }
    if (count == 0) return Error::awaiting_key;
    return count;
  }
  if (input.unread.empty()) {
    if (const auto edited = edit_line(); !edited) return edited.error();
  }
  count = std::min(bytes.size(), input.unread.size());
  std::copy_n(input.unread.begin(), count, bytes.begin());
  input.unread.erase(0, count);
  return count;
}

Result<void> ConsoleDevice::edit_line() {
  constexpr size_t longest_line = 127;
  LineEditor& editor =
      input.editor ? *input.editor
                   : input.editor.emplace(longest_line, input.previous_line, console_.column());
  while (!editor.is_done()) {
    if (take_break(true)) return Error::control_c;
    const auto character = take();
    if (!character) return Error::awaiting_key;
    // A Unix terminal keeps Ctrl-Z for itself, and its users end their input this way.
    if (*character == ascii::control_d && editor.line().empty()) {
      input.editor.reset();
      return {};
    }
    console_.write(editor.take(static_cast<char>(*character)));
  }
  console_.write("\n");
  input.previous_line = editor.line();
  input.editor.reset();
  input.unread = input.previous_line + "\r\n";
  input.unread.resize(std::min(input.unread.find(ascii::end_of_file), input.unread.size()));
  return {};
}

Result<size_t> ConsoleDevice::write(Cursor cursor, std::span<const uint8_t> bytes) {
  constexpr int tab_width = 8;
  std::string_view text(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  if (cursor.raw) {
    console_.write(text);
    return text.size();
  }
  text = text.substr(0, text.find(ascii::end_of_file));
  const size_t count = text.size();
  for (size_t tab = 0; (tab = text.find('\t')) != std::string_view::npos;
       text.remove_prefix(tab + 1)) {
    console_.write(text.substr(0, tab));
    console_.write(std::string(tab_width - console_.column() % tab_width, ' '));
  }
  console_.write(text);
  return count;
}

std::optional<uint8_t> ConsoleDevice::peek(uint32_t /*position*/) {
  if (input.scan_code) return input.scan_code;
  const auto key = console_.poll_key();
  if (!key) return std::nullopt;
  return character_of(*key);
}

std::optional<uint8_t> ConsoleDevice::take() {
  if (input.scan_code) return std::exchange(input.scan_code, std::nullopt);
  const auto key = console_.take_key();
  if (!key) return std::nullopt;
  if (character_of(*key) == 0) input.scan_code = key->scan_code;
  return character_of(*key);
}

bool ConsoleDevice::end_line() {
  if (input.editor) input.unread += input.editor->line();
  input.editor.reset();
  return !input.unread.empty();
}

void ConsoleDevice::discard_input() {
  constexpr int most_keys = 256;
  input.scan_code.reset();
  for (int i = 0; i < most_keys && console_.take_key();) ++i;
}

bool ConsoleDevice::take_break(bool look_at_keys) {
  const bool pressed = std::exchange(break_pressed_, false);
  if (!pressed && (!look_at_keys || input.scan_code)) return false;
  // Ctrl-Break leaves a key of all zeros in the buffer.
  const auto key = console_.peek_key();
  const bool typed = key && key->character == ascii::control_c;
  if (typed || (pressed && key && key->character == 0 && key->scan_code == 0)) console_.take_key();
  if (pressed || typed) input.editor.reset();
  return pressed || typed;
}

}  // namespace dosx::dos
