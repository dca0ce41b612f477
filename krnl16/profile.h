#pragma once

#include <optional>
#include <string>
#include <vector>

#include "dosx/platform/text_form.h"

namespace dosx::krnl16 {

// The text of an INI file. An edit changes only the lines that it is about, and the file keeps its
// encoding and its line ends. Names and values are in Windows' code page, whatever the file's is.
class Profile {
 public:
  explicit Profile(std::string_view file);

  std::string text() const;
  // Names match in any case. Of several that match, the first counts.
  std::optional<std::string> get(std::string_view section, std::string_view key) const;
  std::vector<std::string> keys(std::string_view section) const;

  void set(std::string_view section, std::string_view key, std::string_view value);
  void remove(std::string_view section, std::string_view key);
  void remove(std::string_view section);

 private:
  // From a section's heading up to the next one. Empty, at the end, if there is no such section.
  struct Range {
    size_t heading, end;
  };

  Range find_section(std::string_view name) const;
  size_t find_key(Range range, std::string_view key) const;
  void insert(size_t index, const std::string& line);
  std::string from_file(std::string_view text) const;
  std::string for_file(std::string_view text) const;
  bool is_same_name(std::string_view in_file, std::string_view wanted) const;

  platform::TextForm form_;
  std::vector<std::string> lines_;  // Each with its end. In UTF-8 if the file is in Unicode.
  std::string trailer_;             // From a Ctrl-Z on.
  std::string line_end_ = "\r\n";
};

}  // namespace dosx::krnl16
