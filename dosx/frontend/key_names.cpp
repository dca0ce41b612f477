#include "dosx/frontend/key_names.h"

#include <fmt/core.h>

#include <map>

#include "config/text.h"

namespace dosx::frontend {
namespace {

using pc::Key;

std::map<std::string, Key> named_keys() {
  std::map<std::string, Key> keys{{"SHIFT", Key::left_shift},
                                  {"CTRL", Key::left_control},
                                  {"CONTROL", Key::left_control},
                                  {"ALT", Key::left_alt},
                                  {"RIGHTSHIFT", Key::right_shift},
                                  {"RIGHTCTRL", Key::right_control},
                                  {"ALTGR", Key::right_alt},
                                  {"ENTER", Key::enter},
                                  {"RETURN", Key::enter},
                                  {"ESC", Key::escape},
                                  {"ESCAPE", Key::escape},
                                  {"TAB", Key::tab},
                                  {"SPACE", Key::space},
                                  {"BACKSPACE", Key::backspace},
                                  {"INSERT", Key::insert},
                                  {"INS", Key::insert},
                                  {"DELETE", Key::del},
                                  {"DEL", Key::del},
                                  {"HOME", Key::home},
                                  {"END", Key::end},
                                  {"PAGEUP", Key::page_up},
                                  {"PGUP", Key::page_up},
                                  {"PAGEDOWN", Key::page_down},
                                  {"PGDN", Key::page_down},
                                  {"UP", Key::up},
                                  {"DOWN", Key::down},
                                  {"LEFT", Key::left},
                                  {"RIGHT", Key::right},
                                  {"CAPSLOCK", Key::caps_lock},
                                  {"NUMLOCK", Key::num_lock},
                                  {"SCROLLLOCK", Key::scroll_lock},
                                  {"PRINTSCREEN", Key::print_screen},
                                  {"PAUSE", Key::pause},
                                  {"BREAK", Key::control_break},
                                  {"PADPLUS", Key::keypad_plus},
                                  {"PADMINUS", Key::keypad_minus},
                                  {"PADTIMES", Key::keypad_multiply},
                                  {"PADDIVIDE", Key::keypad_divide},
                                  {"PADPOINT", Key::keypad_point},
                                  {"PADENTER", Key::keypad_enter}};
  for (int number = 1; number <= 12; ++number)
    keys[fmt::format("F{}", number)] = platform::function_key(number);
  for (auto code = static_cast<uint16_t>(Key::keypad_7); Key{code} <= Key::keypad_0; ++code) {
    if (const auto digit = pc::keypad_digit(Key{code}))
      keys[fmt::format("PAD{}", *digit)] = Key{code};
  }
  return keys;
}

}  // namespace

platform::Result<std::vector<Key>, std::string> parse_keys(std::string_view names) {
  static const std::map<std::string, Key> known = named_keys();
  std::vector<Key> keys;
  while (!names.empty()) {
    // A sign with nothing before it is a key, and not a joint.
    const size_t length = std::min(names.find_first_of("+-", 1), names.size());
    const std::string name = config::upper_case(names.substr(0, length));
    const auto chord = pc::chord_for(static_cast<uint8_t>(name[0]));
    if (const auto found = known.find(name); found != known.end()) {
      keys.push_back(found->second);
    } else if (chord && length == 1) {
      if (chord->shift && (name[0] < 'A' || name[0] > 'Z')) keys.push_back(Key::left_shift);
      keys.push_back(chord->key);
    } else {
      std::vector<std::string_view> words;
      words.reserve(known.size());
      for (const auto& entry : known) words.emplace_back(entry.first);
      const auto guess = config::closest(name, words);
      return fmt::format("no key is called {}; {}", config::in_quotes(names.substr(0, length)),
                         guess ? fmt::format("did you mean {}?", *guess) : "use type for text");
    }
    if (length + 1 == names.size())
      return fmt::format("a key must follow the last {}", names.back());
    names.remove_prefix(std::min(length + 1, names.size()));
  }
  return keys;
}

}  // namespace dosx::frontend
