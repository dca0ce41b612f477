#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "dosx/platform/registry.h"

namespace dosx::installer {

using Report = std::function<void(const std::string& line)>;

// Both throw. A write leaves either the old file or the new one, whole.
std::optional<std::string> read_file(const std::filesystem::path& path);
void write_file(const std::filesystem::path& path, std::string_view bytes);

std::string to_utf16_bytes(std::string_view utf8);
std::string from_utf16_bytes(std::string_view bytes);

// Part of a file or value: the `size` bytes at `offset` become `text`, which must not occur in it.
struct Splice {
  size_t offset;
  size_t size;
  std::string text;
};

// Makes changes to the system, and notes each in a record before it is made, so that even an
// interrupted run can be undone. Failures throw.
class Changes {
 public:
  Changes(std::filesystem::path record, Report report)
      : record_(std::move(record)), report_(std::move(report)) {}

  // Returns where the file that was there is kept, if there was one.
  std::optional<std::filesystem::path> copy_file(const std::filesystem::path& from,
                                                 const std::filesystem::path& to);
  void set_text(const std::string& key, const std::string& name, std::string_view text);
  // An undo of these takes back only the splice, so edits made since are kept.
  void splice_file(const std::filesystem::path& path, const Splice& splice,
                   const std::string& what);
  void splice_value(const std::string& key, const std::string& name, const Splice& splice,
                    const std::string& what);

  // Takes back all that the record holds, and removes it. False if there is none.
  bool undo();

 private:
  using Entry = std::vector<std::string>;

  void note(Entry entry);
  void save() const;
  void load();
  void ensure_key(const std::string& key);
  void take_back(const Entry& entry) const;
  std::string stored(const std::filesystem::path& path) const;
  std::filesystem::path located(const std::string& stored) const;

  std::filesystem::path record_;
  Report report_;
  std::vector<Entry> entries_;
};

}  // namespace dosx::installer
