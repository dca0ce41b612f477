#include "dosx/frontend/typing.h"

#include "dosx/platform/code_page.h"

namespace dosx::frontend {

std::vector<pc::KeyEvent> key_events_for(const platform::Typed& typed) {
  pc::Chord chord{};
  if (const auto* character = std::get_if<char16_t>(&typed.what)) {
    const auto byte = platform::unicode_to_cp437(*character);
    if (!byte) return {};
    const auto found = pc::chord_for(*byte);
    if (!found) return pc::events_for(*byte);
    chord = *found;
  } else {
    chord.key = std::get<pc::Key>(typed.what);
  }
  return pc::events_for(pc::Chord{chord.key, chord.shift || typed.shift,
                                  chord.control || typed.control, chord.alt || typed.alt});
}

std::vector<pc::KeyEvent> windows_events_for(uint8_t character, bool has_num_lock) {
  if (const auto chord = pc::chord_for(character)) return pc::events_for(*chord);
  // The leading zero asks for Windows' code page.
  std::vector<pc::KeyEvent> events = pc::events_for_code('0' + std::to_string(character));
  if (has_num_lock) return events;
  // Programs such as Word would take the keypad's keys for cursor keys.
  for (const bool at_start : {true, false}) {
    events.insert(at_start ? events.begin() : events.end(),
                  {{pc::Key::num_lock, true}, {pc::Key::num_lock, false}});
  }
  return events;
}

}  // namespace dosx::frontend
