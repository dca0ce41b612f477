#include "dosx/frontend/script.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "config/saved_text.h"
#include "config/text.h"
#include "config/value.h"
#include "dosx/frontend/key_names.h"
#include "dosx/platform/code_page.h"
#include "dosx/platform/printable.h"
#include "dosx/platform/process.h"
#include "dosx/platform/unicode.h"

namespace dosx::frontend {
namespace {

using config::in_quotes;
using config::Mistake;
using platform::Button;

class ScriptReader {
 public:
  std::vector<Script::Step> read(std::string_view text) && {
    for (; !text.empty(); ++line_) {
      const size_t length = std::min(text.find('\n'), text.size());
      rest_ = config::trimmed(text.substr(0, length));
      text.remove_prefix(std::min(length + 1, text.size()));
      if (platform::find_invalid_utf8(rest_) && !at_end())
        fail("this is in an unknown code page; save the file as UTF-8");
      if (!at_end()) read_command();
    }
    return std::move(steps_);
  }

 private:
  struct Command {
    std::string_view name;
    void (*read)(ScriptReader&);
  };

  void read_command() {
    static constexpr auto commands = std::to_array<Command>({
        {"type", [](ScriptReader& self) { self.read_type(); }},
        {"key", [](ScriptReader& self) { self.read_keys(true, true); }},
        {"hold", [](ScriptReader& self) { self.read_keys(true, false); }},
        {"release", [](ScriptReader& self) { self.read_keys(false, true); }},
        {"move", [](ScriptReader& self) { self.read_move(); }},
        {"click", [](ScriptReader& self) { self.read_click(1); }},
        {"double-click", [](ScriptReader& self) { self.read_click(2); }},
        {"drag", [](ScriptReader& self) { self.read_drag(); }},
        {"wait", [](ScriptReader& self) { self.read_wait(); }},
        {"patience",
         [](ScriptReader& self) { self.patience_ = self.duration("a time such as 90s"); }},
        {"screenshot", [](ScriptReader& self) { self.read_screenshot(); }},
        {"quit", [](ScriptReader& self) { self.read_quit(); }},
    });
    const std::string_view typed = word();
    std::vector<std::string_view> names;
    for (const Command& command : commands) {
      names.push_back(command.name);
      if (config::upper_case(command.name) != config::upper_case(typed)) continue;
      command.read(*this);
      if (!at_end()) fail(fmt::format("{} is more than {} takes", in_quotes(rest_), command.name));
      return;
    }
    fail(
        fmt::format("{} is not a command; {}", in_quotes(typed), config::suggestion(typed, names)));
  }

  void read_type() {
    for (const char16_t character : guest_text("the text to type")) {
      if (!platform::unicode_to_cp437(character) && !platform::unicode_to_cp1252(character)) {
        fail(fmt::format("neither DOS nor Windows has a character U+{:04X}", uint32_t{character}));
      }
      add(Script::Character{character == u'\n' ? u'\r' : character});
    }
  }

  void read_keys(bool presses, bool releases) {
    if (at_end()) expected("a key such as enter or alt+f4", "");
    if (presses != releases && accept("BUTTON")) return add(Script::Buttons{{{button(), presses}}});
    while (!at_end()) {
      const auto keys = parse_keys(word());
      if (!keys) fail(keys.error());
      Script::Keys step;
      for (size_t i = 0; presses && i < keys->size(); ++i)
        step.events.push_back({(*keys)[i], true});
      for (size_t i = keys->size(); releases && i-- > 0;)
        step.events.push_back({(*keys)[i], false});
      add(step);
    }
  }

  void read_move() { add(Script::Move{point()}); }

  void read_click(int count) {
    const Button which = button();
    read_move();
    Script::Buttons step;
    for (int i = 0; i < 2 * count; ++i) step.changes.push_back({which, i % 2 == 0});
    add(step);
  }

  void read_drag() {
    const Button which = button();
    read_move();
    add(Script::Buttons{{{which, true}}});
    read_move();
    while (!at_end()) read_move();
    add(Script::Buttons{{{which, false}}});
  }

  void read_wait() {
    if (accept("IDLE")) {
      add(Script::AwaitIdle{});
    } else if (accept("TEXT")) {
      add(Script::AwaitText{screen_text("the text to wait for")});
    } else {
      add(Script::Pause{duration("idle, text, or a time such as 2s or 500ms")});
    }
  }

  void read_screenshot() {
    const std::filesystem::path path = platform::to_path(text("a file name", false));
    std::error_code ignored;
    if (path.has_parent_path() && !std::filesystem::is_directory(path.parent_path(), ignored)) {
      fail("there is no folder " + in_quotes(platform::to_utf8(path.parent_path())));
    }
    add(Script::Screenshot{path});
  }

  void read_quit() {
    add(Script::Quit{
        static_cast<uint8_t>(at_end() ? 0 : number(255, "an exit status from 0 to 255"))});
  }

  [[noreturn]] void fail(std::string message) const { throw Mistake{line_, std::move(message)}; }
  [[noreturn]] void expected(std::string_view wanted, std::string_view found) const {
    fail(fmt::format("expected {}{}", wanted, found.empty() ? "" : ", not " + in_quotes(found)));
  }
  template <typename Action>
  void add(Action action) {
    steps_.push_back({line_, patience_});
    steps_.back().action = std::move(action);
  }
  bool at_end() const { return rest_.empty() || rest_.starts_with('#'); }

  std::string_view take(size_t length) {
    const std::string_view taken = rest_.substr(0, length);
    rest_ = config::trimmed(rest_.substr(taken.size()));
    return taken;
  }
  std::string_view word() { return at_end() ? "" : take(rest_.find_first_of(" \t")); }

  bool accept(std::string_view upper_case_word) {
    const std::string_view before = rest_;
    if (config::upper_case(word()) == upper_case_word) return true;
    rest_ = before;
    return false;
  }

  Button button() {
    if (accept("RIGHT")) return Button::right;
    if (accept("MIDDLE")) return Button::middle;
    accept("LEFT");
    return Button::left;
  }

  int number(int most, std::string_view wanted) {
    const std::string_view digits = take(rest_.find_first_of(" \t,"));
    int value = -1;
    if (std::from_chars(digits.begin(), digits.end(), value).ptr != digits.end() || value < 0 ||
        value > most) {
      expected(wanted, digits);
    }
    if (rest_.starts_with(',')) take(1);
    return value;
  }

  pc::Point point() {
    constexpr int farthest = 9999;
    const int x = number(farthest, "an X coordinate in pixels");
    return {x, number(farthest, "a Y coordinate in pixels")};
  }

  platform::Duration duration(std::string_view wanted) {
    constexpr double longest = 1e6;
    const std::string_view whole = rest_;
    const std::string_view digits = take(rest_.find_first_not_of("0123456789."));
    double value = -1;
    const bool is_number = std::from_chars(digits.begin(), digits.end(), value).ptr == digits.end();
    const bool in_milliseconds = accept("MS");
    // A bare 500 could mean either.
    if (!is_number || value < 0 || value > longest || !(in_milliseconds || accept("S")))
      expected(wanted, whole);
    return std::chrono::duration_cast<platform::Duration>(
        std::chrono::duration<double>(in_milliseconds ? value / 1000 : value));
  }

  // In quotes, or else all the rest of the line as it stands.
  std::string text(std::string_view wanted, bool has_escapes) {
    if (rest_.empty() || rest_ == "\"\"") expected(wanted, "");
    if (!rest_.starts_with('"')) return std::string(take(rest_.size()));
    std::string result;
    for (size_t i = 1; i < rest_.size(); ++i) {
      if (rest_[i] == '"') {
        take(i + 1);
        return result;
      }
      result += has_escapes && rest_[i] == '\\' ? escaped(rest_.substr(i++, 2)) : rest_[i];
    }
    fail("this text has no closing quote; add one");
  }

  char escaped(std::string_view pair) const {
    const size_t index =
        pair.size() == 2 ? std::string_view("nrt\"\\").find(pair[1]) : std::string_view::npos;
    if (index == std::string_view::npos) {
      fail(
          "within quotes a backslash starts \\n, \\t, \\\" or \\\\; double it, or drop the quotes");
    }
    return "\n\n\t\"\\"[index];
  }

  std::u16string guest_text(std::string_view wanted) {
    if (rest_.starts_with("“") || rest_.starts_with("”") || rest_.starts_with("„")) {
      fail("use straight double quotes (\") around text");
    }
    return platform::utf8_to_utf16(text(wanted, true));
  }

  std::string screen_text(std::string_view wanted) {
    std::string result;
    for (const char16_t character : guest_text(wanted)) {
      const auto byte = platform::unicode_to_cp437(character);
      if (!byte) fail(fmt::format("code page 437 has no character U+{:04X}", uint32_t{character}));
      result += static_cast<char>(*byte);
    }
    return result;
  }

  std::vector<Script::Step> steps_;
  std::string_view rest_;
  size_t line_ = 1;
  platform::Duration patience_ = std::chrono::seconds(60);
};

platform::Result<Script, std::string> read_script(const std::function<std::string()>& bytes,
                                                  std::string name) {
  try {
    std::vector<Script::Step> steps = ScriptReader().read(config::to_plain_text(bytes()));
    return Script{std::move(name), std::move(steps)};
  } catch (const Mistake& mistake) {
    return fmt::format("{}{}: {}", name, mistake.line == 0 ? "" : fmt::format(":{}", mistake.line),
                       mistake.message);
  }
}

}  // namespace

platform::Result<Script, std::string> parse_script(std::string_view saved_bytes, std::string name) {
  return read_script([&] { return std::string(saved_bytes); }, std::move(name));
}

platform::Result<Script, std::string> load_script(const std::filesystem::path& path) {
  return read_script([&] { return config::read_saved_file(path); },
                     platform::printable(platform::to_utf8(path)));
}

}  // namespace dosx::frontend
