#include "installer/changes.h"

#include <fmt/core.h>

#include <charconv>
#include <fstream>
#include <map>
#include <span>
#include <sstream>

#include "dosx/platform/process.h"
#include "dosx/platform/replacement.h"
#include "dosx/platform/unicode.h"

namespace dosx::installer {
namespace {

namespace fs = std::filesystem;
namespace registry = platform::registry;
using platform::to_utf8;

// A record is this line, then one line for each change: its kind and fields, separated by tabs.
constexpr std::string_view record_heading = "dosx setup record 1";

size_t fields_of(std::string_view kind) {
  const std::map<std::string_view, size_t> counts{
      {"file", 3},          // Path; where the earlier file is kept, if any.
      {"folder", 2},        // One that was made.
      {"key", 2},           // One that was made.
      {"value", 5},         // Key, name; the earlier type, if any, and bytes.
      {"file-splice", 5},   // Path; new bytes, earlier bytes; "new" if the file was made.
      {"value-splice", 6},  // Key, name, and the same.
  };
  return counts.contains(kind) ? counts.at(kind) : 0;
}

std::string escaped(std::string_view field) {
  std::string text;
  for (const char byte : field) {
    const bool plain = byte >= ' ' && byte <= '~' && byte != '%';
    text += plain ? std::string(1, byte) : fmt::format("%{:02X}", static_cast<uint8_t>(byte));
  }
  return text;
}

std::vector<std::string> parse_entry(std::string_view line) {
  std::vector<std::string> fields(1);
  for (size_t i = 0; i < line.size(); ++i) {
    uint8_t byte = line[i];
    if (byte == '\t') {
      fields.emplace_back();
      continue;
    }
    if (byte == '%') {
      const std::string_view digits = line.substr(i + 1, 2);
      if (std::from_chars(digits.data(), digits.data() + digits.size(), byte, 16).ptr !=
          digits.data() + 2)
        return {""};
      i += 2;
    }
    fields.back() += static_cast<char>(byte);
  }
  return fields;
}

// What a file or value becomes when a splice is taken back. Empty if it is to go.
std::optional<std::string> unspliced(std::string bytes, std::span<const std::string> fields) {
  if (const size_t at = bytes.find(fields[0]); at != std::string::npos) {
    bytes.replace(at, fields[0].size(), fields[1]);
  }
  if (bytes.find_first_not_of('\0') == std::string::npos && fields[2] == "new") return std::nullopt;
  return bytes;
}

}  // namespace

std::optional<std::string> read_file(const fs::path& path) {
  if (!fs::exists(path)) return std::nullopt;
  std::string bytes(fs::file_size(path), '\0');
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes))) {
    throw std::runtime_error("cannot read " + to_utf8(path));
  }
  return bytes;
}

void write_file(const fs::path& path, std::string_view bytes) {
  if (!platform::replace_file(path, bytes)) {
    throw std::runtime_error("cannot write " + to_utf8(path));
  }
}

std::string to_utf16_bytes(std::string_view utf8) {
  const std::u16string text = platform::utf8_to_utf16(utf8);
  return {reinterpret_cast<const char*>(text.data()), text.size() * 2};
}

std::string from_utf16_bytes(std::string_view bytes) {
  std::u16string text(bytes.size() / 2, u'\0');
  bytes.copy(reinterpret_cast<char*>(text.data()), text.size() * 2);
  return platform::utf16_to_utf8(text.substr(0, text.find(u'\0')));
}

// What lies beside the record is named relative to it, so the folder can be moved or shared.
std::string Changes::stored(const fs::path& path) const {
  const fs::path relative = path.lexically_relative(record_.parent_path());
  if (relative.empty() || *relative.begin() == "..") return to_utf8(path);
  std::string text;
  for (const fs::path& name : relative) text += (text.empty() ? "" : "/") + to_utf8(name);
  return text;
}

fs::path Changes::located(const std::string& stored) const {
  return record_.parent_path() / platform::to_path(stored);
}

void Changes::note(Entry entry) {
  entries_.push_back(std::move(entry));
  save();
}

void Changes::save() const {
  std::string text(record_heading);
  for (const Entry& entry : entries_) {
    for (const std::string& field : entry)
      text += (&field == entry.data() ? '\n' : '\t') + escaped(field);
  }
  write_file(record_, text + '\n');
}

void Changes::load() {
  std::string text = read_file(record_).value_or("");
  std::erase(text, '\r');
  std::istringstream lines(text);
  std::string line;
  std::getline(lines, line);
  bool readable = line == record_heading;
  entries_.clear();
  while (readable && std::getline(lines, line)) {
    entries_.push_back(parse_entry(line));
    readable = entries_.back().size() == fields_of(entries_.back()[0]);
  }
  if (readable) return;
  throw std::runtime_error(to_utf8(record_) +
                           " is damaged, or was written by a later dosx; nothing was changed");
}

std::optional<fs::path> Changes::copy_file(const fs::path& from, const fs::path& to) {
  const std::optional<std::string> bytes = read_file(from);
  if (!bytes) throw std::runtime_error(to_utf8(from) + " is missing");
  if (!fs::exists(to.parent_path())) {
    note({"folder", stored(to.parent_path())});
    fs::create_directory(to.parent_path());
    report_("made the folder " + to_utf8(to.parent_path()));
  }
  std::optional<fs::path> kept;
  if (fs::exists(to)) kept = fs::path(record_).replace_extension("kept") / to.filename();
  note({"file", stored(to), kept ? stored(*kept) : ""});
  if (kept) {
    fs::create_directories(kept->parent_path());
    fs::rename(to, *kept);
    report_(fmt::format("moved {} to {}", to_utf8(to), to_utf8(*kept)));
  }
  write_file(to, *bytes);
  report_(fmt::format("copied {} to {}", to_utf8(from), to_utf8(to)));
  return kept;
}

void Changes::ensure_key(const std::string& key) {
  const size_t last = key.rfind('\\');
  if (last == std::string::npos || registry::has_key(key)) return;
  ensure_key(key.substr(0, last));
  note({"key", key});
  registry::create_key(key);
}

void Changes::set_text(const std::string& key, const std::string& name, std::string_view text) {
  ensure_key(key);
  const std::optional<registry::Value> before = registry::read(key, name);
  note({"value", key, name, before ? std::to_string(before->type) : "",
        before ? before->bytes : ""});
  registry::write(
      key, name, registry::Value{registry::text_type, to_utf16_bytes(text) + std::string(2, '\0')});
  report_(fmt::format("set {}\\{} to {}", key, name, text));
}

void Changes::splice_file(const fs::path& path, const Splice& splice, const std::string& what) {
  const std::optional<std::string> before = read_file(path);
  std::string bytes = before.value_or("");
  note({"file-splice", stored(path), splice.text, bytes.substr(splice.offset, splice.size),
        before ? "" : "new"});
  write_file(path, bytes.replace(splice.offset, splice.size, splice.text));
  report_(fmt::format("set {} in {}", what, to_utf8(path)));
}

void Changes::splice_value(const std::string& key, const std::string& name, const Splice& splice,
                           const std::string& what) {
  ensure_key(key);
  const std::optional<registry::Value> before = registry::read(key, name);
  registry::Value value =
      before.value_or(registry::Value{registry::expandable_text_type, std::string(2, '\0')});
  note({"value-splice", key, name, splice.text, value.bytes.substr(splice.offset, splice.size),
        before ? "" : "new"});
  value.bytes.replace(splice.offset, splice.size, splice.text);
  registry::write(key, name, value);
  report_(fmt::format("added {} to {}\\{}", what, key, name));
}

void Changes::take_back(const Entry& entry) const {
  const std::string& kind = entry[0];
  if (kind == "key") return registry::delete_key_if_empty(entry[1]);
  if (kind == "folder") {
    // It stays if something else has been put there since.
    std::error_code is_in_use;
    fs::remove(located(entry[1]), is_in_use);
    return;
  }
  if (kind == "value") {
    std::optional<registry::Value> before;
    if (!entry[3].empty()) before = {static_cast<uint32_t>(std::stoul(entry[3])), entry[4]};
    registry::write(entry[1], entry[2], before);
  } else if (kind == "value-splice") {
    if (const auto value = registry::read(entry[1], entry[2])) {
      const auto bytes = unspliced(value->bytes, std::span(entry).subspan(3));
      registry::write(entry[1], entry[2],
                      bytes ? std::optional(registry::Value{value->type, *bytes}) : std::nullopt);
    }
  } else if (const fs::path path = located(entry[1]); kind == "file-splice") {
    const auto bytes = unspliced(read_file(path).value_or(""), std::span(entry).subspan(2));
    if (!bytes) fs::remove(path);
    if (bytes && fs::exists(path)) write_file(path, *bytes);
  } else if (entry[2].empty()) {
    fs::remove(path);
  } else if (const fs::path kept = located(entry[2]); fs::exists(kept)) {
    fs::rename(kept, path);
    fs::remove(kept.parent_path());
  }
  report_("took back the change to " +
          (kind.starts_with("file") ? to_utf8(located(entry[1])) : entry[1] + '\\' + entry[2]));
}

bool Changes::undo() {
  if (!fs::exists(record_)) return false;
  load();
  while (!entries_.empty()) {
    take_back(entries_.back());
    entries_.pop_back();
    save();
  }
  fs::remove(record_);
  return true;
}

}  // namespace dosx::installer
