#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "config/json.h"
#include "config/text.h"
#include "config/types.h"
#include "dosx/platform/paths.h"
#include "dosx/platform/process.h"

namespace dosx::config {
namespace {

namespace fs = std::filesystem;

constexpr std::array<std::string_view, 2> drive_keys{"path", "read_only"};

std::string drive_letter(const std::string& name) {
  return upper_case(name.ends_with(':') ? name.substr(0, name.size() - 1) : name);
}

bool is_drive_letter(std::string_view letter) {
  return letter.size() == 1 && letter[0] >= 'A' && letter[0] <= 'Z';
}

// Looks at the disk only once the path is known to be local: merely opening \\server\share makes
// Windows log on there.
void require_inside_folder(const Value& value, const fs::path& path, const Origin& origin) {
  const fs::path folder = platform::full_path(origin.folder, ".").value_or("");
  const auto [unmatched, below] = std::ranges::mismatch(folder, path);
  if (folder.empty() || unmatched != folder.end()) {
    reject_untrusted(value, fmt::format("map {}, which is outside its folder", shown(value)));
  }
  fs::path step = folder;
  for (auto name = below; name != path.end(); ++name) {
    step /= *name;
    // Windows trims dots and spaces from the end of a name, and could make ".." of one.
    const std::string text = platform::to_utf8(*name);
    if (text.ends_with('.') || text.ends_with(' ') || platform::is_link(step)) {
      reject_untrusted(value, fmt::format("map a path through {}, which may lead out of its folder",
                                          in_quotes(text)));
    }
  }
}

fs::path typed_path(const Value& value, const Origin& origin) {
  std::string text = value.text;
  const bool has_drive = is_drive_letter(upper_case(text.substr(0, 1))) && text.find(':') == 1;
  if ((has_drive || text.starts_with("\\\\")) && origin.kind != Origin::Kind::command_line &&
      fs::path::preferred_separator == '/') {
    reject(value, shown(value) + " is a Windows path; give a folder of this system");
  }
  // A file travels between systems with the project that it is in.
  if (origin.kind != Origin::Kind::command_line && !text.starts_with('/')) {
    std::ranges::replace(text, '\\', '/');
  }
  if (text == "~" || text.starts_with("~/")) {
    const auto home = platform::home_folder();
    if (!home) reject(value, "the home folder is unknown; write the path in full");
    text.replace(0, 1, platform::to_utf8(*home));
  }
  return platform::to_path(text);
}

fs::path read_path(const Value& value, const Origin& origin) {
  if (!value.is_text() || value.text.empty() || std::ranges::any_of(value.text, is_control)) {
    reject_type(value, R"(a folder, such as "." or "../sdk")");
  }
  const auto path = platform::full_path(origin.folder, typed_path(value, origin));
  if (!path) reject(value, fmt::format("cannot tell where {} is; write it in full", shown(value)));
  if (origin.kind == Origin::Kind::found_file) require_inside_folder(value, *path, origin);
  return *path;
}

// `earlier` is the mapping so far, if the source may amend it.
Drive read_drive(const Value& value, const Drive* earlier, const Origin& origin) {
  if (value.kind != Value::Kind::object) return {read_path(value, origin)};
  for (const Value& member : value.members) {
    if (std::ranges::find(drive_keys, member.name) == drive_keys.end()) {
      reject(member, "unknown key; " + suggestion(member.name, drive_keys));
    }
  }
  Drive drive;
  if (const Value* path = value.find("path")) {
    drive.path = read_path(*path, origin);
  } else if (earlier != nullptr) {
    drive = *earlier;
  } else {
    reject(value, R"(the drive has no folder; give it a "path")");
  }
  if (const Value* flag = value.find("read_only")) Switch::read(*flag, drive.read_only, origin);
  return drive;
}

}  // namespace

void Drives::read(const Value& value, Field& field, const Origin& origin) {
  if (value.kind != Value::Kind::object) reject_type(value, R"(an object such as { "C": "." })");
  reject_duplicates(value, drive_letter);
  for (const Value& entry : value.members) {
    const std::string letter = drive_letter(entry.name);
    if (!is_drive_letter(letter)) reject(entry, "not a drive; use one letter, A to Z");
    if (entry.kind == Value::Kind::null) {
      // Without its C:, the guest would get the current folder, and could write there.
      if (origin.kind == Origin::Kind::found_file) reject_untrusted(entry, "remove a drive");
      field.erase(letter[0]);
      continue;
    }
    // Otherwise a downloaded file could make one of the user's drives writable.
    const bool may_amend = origin.kind == Origin::Kind::command_line && field.contains(letter[0]);
    Drive drive = read_drive(entry, may_amend ? &field.at(letter[0]) : nullptr, origin);
    field[letter[0]] = std::move(drive);
  }
}

Value Drives::write(const Field& field) {
  Value drives = Value::object();
  for (const auto& [letter, drive] : field) {
    Value& entry = drives.add(std::string(1, letter), Value::object());
    entry.add("path", Value::string(platform::to_utf8(drive.path)));
    entry.add("read_only", Switch::write(drive.read_only));
  }
  return drives;
}

Value Drives::schema() {
  return read_json(R"({
    "type": "object",
    "propertyNames": {"pattern": "^[A-Za-z]:?$"},
    "additionalProperties": {
      "type": ["string", "object", "null"],
      "minLength": 1,
      "properties": {"path": {"type": "string", "minLength": 1}, "read_only": {"type": "boolean"}},
      "required": ["path"],
      "additionalProperties": false
    }
  })");
}

}  // namespace dosx::config
