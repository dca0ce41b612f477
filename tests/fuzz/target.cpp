#include "tests/fuzz/target.h"

#include <set>
#include <stdexcept>

#include "dosx/pc/log.h"
#include "dosx/platform/unicode.h"

namespace dosx::fuzz {

std::vector<Target> all_targets() {
  return {mz_target(),    ne_target(),    resources_target(), settings_target(), script_target(),
          batch_target(), text_target(),  pif_target(),       hand_off_target(), paths_target(),
          cpu_target(),   int21_target(), int31_target(),     kernel_target()};
}

bool try_input(const Target& target, Sandbox& sandbox, std::string_view input) {
  sandbox.empty_drive();
  const bool accepted = target.run(sandbox, input);
  require(!sandbox.was_breached(), "something outside the writable drive was touched");
  return accepted;
}

Seeds files_under(const std::filesystem::path& folder, std::string_view ending) {
  std::set<std::filesystem::path> paths;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (entry.path().native().ends_with(ending)) paths.insert(entry.path());
  }
  Seeds seeds;
  for (const std::filesystem::path& path : paths) seeds.push_back(test::read_file(path));
  return seeds;
}

void require(bool holds, std::string_view what) {
  if (!holds) throw std::logic_error(std::string(what));
}

void require_printable(std::string_view message) {
  const auto is_control = [](char16_t unit) {
    return (unit < ' ' && unit != '\n') || (unit >= 0x7F && unit < 0xA0);
  };
  if (platform::find_invalid_utf8(message) ||
      std::ranges::any_of(platform::utf8_to_utf16(message), is_control)) {
    throw std::logic_error("a message could drive the terminal: " + pc::quoted(message));
  }
}

}  // namespace dosx::fuzz
