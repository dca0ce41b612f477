#include "config/loader.h"

#include <fmt/core.h>

#include "config/document.h"
#include "config/json.h"
#include "config/saved_text.h"
#include "config/text.h"
#include "dosx/platform/paths.h"
#include "dosx/platform/printable.h"
#include "dosx/platform/process.h"

namespace dosx::config {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view file_name = "dosx.json";

// Also reads a pipe, such as the shell's <(...).
// Anything but a plain file is passed over: opening a pipe would wait for ever.
std::optional<fs::path> settings_file_in(const fs::path& folder) {
  std::error_code ignored;
  fs::path file = folder / file_name;
  if (!fs::is_regular_file(file, ignored)) return std::nullopt;
  return file;
}

class Layers {
 public:
  explicit Layers(const Sources& sources) : sources_(sources) {}

  platform::Result<Settings, Error> load() {
    try {
      apply_files();
      apply_overrides();
      return settings_;
    } catch (const Mistake& mistake) {
      const std::string line = mistake.line == 0 ? "" : fmt::format(", line {}", mistake.line);
      return Error{
          fmt::format("{}{}: {}", platform::printable(source_name_), line, mistake.message)};
    }
  }

 private:
  void apply_file(const fs::path& file, Origin::Kind kind) {
    source_name_ = platform::to_utf8(file);
    const Value document = read_json(read_saved_file(file));
    apply_document(document, sources_.program, {kind, file.parent_path()}, settings_);
  }

  void apply_files() {
    const auto own = sources_.user_folder ? settings_file_in(*sources_.user_folder) : std::nullopt;
    if (own) apply_file(*own, Origin::Kind::chosen_file);
    if (sources_.file) return apply_file(*sources_.file, Origin::Kind::chosen_file);
    for (const fs::path& folder : sources_.search_folders) {
      const auto found = settings_file_in(folder);
      if (!found) continue;
      if (!own || !is_user_folder(folder)) apply_file(*found, Origin::Kind::found_file);
      return;
    }
  }

  bool is_user_folder(const fs::path& folder) const {
    return sources_.user_folder &&
           platform::full_path(folder, ".") == platform::full_path(*sources_.user_folder, ".");
  }

  // Drives come first, so that --set can make one read-only.
  void apply_overrides() {
    for (const std::string& drive : sources_.overrides.drives) {
      source_name_ = "--drive " + drive;
      const size_t equals = drive.find('=');
      if (equals == std::string::npos || drive.find('.') < equals) {
        throw Mistake{0, "write LETTER=FOLDER, such as D=../sdk"};
      }
      apply_override("drives." + drive);
    }
    for (const std::string& setting : sources_.overrides.settings) {
      source_name_ = "--set " + setting;
      apply_override(setting);
    }
  }

  void apply_override(std::string_view assignment) {
    apply_assignment(assignment, {Origin::Kind::command_line, "."}, settings_);
  }

  const Sources& sources_;
  Settings settings_;
  std::string source_name_;
};

}  // namespace

platform::Result<Settings, Error> load(const Sources& sources) { return Layers(sources).load(); }

}  // namespace dosx::config
