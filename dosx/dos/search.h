#pragma once

#include "dosx/dos/drives.h"

namespace dosx::dos {

struct Found {
  std::string long_name;
  std::string short_name;
  uint8_t attributes;
  platform::FileInfo info;
};

// A search through one folder. It owns nothing, so a guest may keep it, copy it or abandon it.
struct Search {
  Spelling spelling = Spelling::short_names;
  uint8_t allowed = 0;  // The hidden, system and directory attributes that a match may have.
  uint8_t required = 0;
  std::string pattern;
  uint8_t drive = 0;
  uint32_t folder = 0;  // Its id, or 0 when nothing is left.
  uint32_t next = 0;

  // As it is kept in a DTA or an FCB.
  static Search from_state(const FindData::Search& state);
  FindData::Search state() const;
};

// `search` comes with its first three fields set.
Result<Found> find_first(Drives& drives, Search& search, std::string_view path);
Result<Found> find_next(Drives& drives, Search& search);
// Every match, for a path whose last name may hold wildcards.
Result<std::vector<Found>> find_all(Drives& drives, Search search, std::string_view path);

bool has_program_extension(std::string_view name);
// As a shell finds a command: in the current folder, then in those of `search_path`.
std::optional<Node> find_program(Drives& drives, const std::string& name,
                                 std::string_view search_path);

// A path without its last name.
std::string_view folder_part(std::string_view path);

}  // namespace dosx::dos
