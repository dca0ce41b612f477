#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "config/settings.h"
#include "dosx/platform/result.h"

namespace dosx::config {

// Settings from the command line, as they were typed. Relative paths start at the current folder.
struct Overrides {
  std::vector<std::string> settings;  // KEY=VALUE
  std::vector<std::string> drives;    // LETTER=FOLDER
};

struct Sources {
  // Holds the user's own dosx.json, if there is one.
  std::optional<std::filesystem::path> user_folder;
  // Read instead of searching, and trusted.
  std::optional<std::filesystem::path> file;
  // The first dosx.json in one of these is read, and is not trusted.
  std::vector<std::filesystem::path> search_folders;
  // Chooses the `programs` entry. A host or DOS path, of which only the last name counts.
  std::string program;
  Overrides overrides;
};

// Names the file, the line or key, and the fix; without a prefix or an end. The exit status is 125.
struct Error {
  std::string message;
};

// Drive paths come back absolute. No drive is added, and none is checked for existence.
platform::Result<Settings, Error> load(const Sources& sources);

// The text of a dosx.json that loads back to `settings`.
std::string to_json(const Settings& settings);

// The text of config/dosx.schema.json.
std::string json_schema();

}  // namespace dosx::config
