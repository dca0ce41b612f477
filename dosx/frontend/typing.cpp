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

}  // namespace dosx::frontend
