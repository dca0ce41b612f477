#include "dosx/dos/search.h"

#include "dosx/dos/names.h"

namespace dosx::dos {
namespace {

constexpr std::array<std::string_view, 3> program_extensions{".COM", ".EXE", ".BAT"};

// "." and ".." come before a folder's own slots.
constexpr uint32_t dot_entries = 2;

bool wants_attributes(const Search& search, uint8_t attributes) {
  constexpr uint8_t special = attribute::hidden | attribute::system | attribute::directory;
  // Asked for by itself, the volume label is all that matches, and no drive has one.
  return (search.allowed & (special | attribute::volume)) != attribute::volume &&
         (attributes & special & ~search.allowed) == 0 &&
         (attributes & search.required) == search.required;
}

Result<Found> find_named(Drives& drives, const Search& search, std::string_view path) {
  const auto node = drives.resolve(path, search.spelling);
  if (!node) return node.error() == Error::access_denied ? Error::no_more_files : node.error();
  Found found{std::string(file_name(node->long_path)), std::string(file_name(node->short_path)),
              attribute::device};
  if (!node->device.is_null()) return found;
  if (!node->info || !node->parent) return Error::no_more_files;
  found.info = *node->info;
  found.attributes = attributes_of(found.info);
  if (!wants_attributes(search, found.attributes)) return Error::no_more_files;
  return found;
}

std::optional<uint32_t> next_entry(Folder& folder, uint32_t from) {
  if (from < dot_entries) return from;
  std::optional<uint32_t> slot = folder.next_slot(from - dot_entries);
  // Only a search that has been through the whole folder pays for reading it again.
  if (!slot && !folder.is_exact()) {
    folder.refresh(true);
    slot = folder.next_slot(from - dot_entries);
  }
  return slot ? std::optional(*slot + dot_entries) : std::nullopt;
}

}  // namespace

Search Search::from_state(const FindData::Search& state) {
  return {.allowed = state.attributes,
          .pattern = from_fcb_name(state.pattern),
          .drive = low_byte(state.drive - 1),
          .folder = state.listing,
          .next = state.next};
}

FindData::Search Search::state() const {
  return {low_byte(drive + 1), to_fcb_name(pattern), allowed, next, folder};
}

std::string_view folder_part(std::string_view path) {
  return path.substr(0, path.size() - file_name(path).size());
}

Result<Found> find_first(Drives& drives, Search& search, std::string_view path) {
  search.pattern = file_name(path);
  search.folder = 0;
  const bool is_wild = has_wildcards(search.pattern);
  if (!is_wild && !search.pattern.empty()) return find_named(drives, search, path);
  const auto node = drives.resolve(std::string(folder_part(path)) + '.', search.spelling);
  if (!node || !node->is_folder()) return Error::path_not_found;
  if (!is_wild) return Error::no_more_files;
  const auto folder = drives.folders().at(node->host_path);
  folder->refresh(false);
  search.drive = node->drive;
  search.folder = folder->id();
  search.next = node->parent ? 0 : dot_entries;
  return find_next(drives, search);
}

Result<Found> find_next(Drives& drives, Search& search) {
  const auto folder = drives.folders().with_id(search.folder);
  if (!folder || !drives.exists(search.drive)) return Error::no_more_files;
  const FcbName short_pattern = to_fcb_name(search.pattern);
  const std::array<Names, dot_entries> dots{{{".", ".", "."}, {".", "..", ".."}}};
  while (const std::optional<uint32_t> next = next_entry(*folder, search.next)) {
    const uint32_t slot = *next;
    search.next = slot + 1;
    const Names& names = slot < dot_entries ? dots[slot] : folder->slot(slot - dot_entries);
    // A long pattern is not tried on aliases: "del *1*" must not take files by their hashes.
    if (!(search.spelling == Spelling::long_names
              ? matches_long(search.pattern, names.long_name)
              : matches(short_pattern, to_fcb_name(names.short_name)))) {
      continue;
    }
    const auto info = drives.host_info(
        search.drive, slot < dot_entries ? folder->path() : folder->path_of(names.host));
    if (info && wants_attributes(search, attributes_of(*info))) {
      return Found{names.long_name, names.short_name, attributes_of(*info), *info};
    }
  }
  return Error::no_more_files;
}

bool has_program_extension(std::string_view name) {
  return std::count(program_extensions.begin(), program_extensions.end(),
                    upper_case(extension(name))) != 0;
}

std::optional<Node> find_program(Drives& drives, const std::string& name,
                                 std::string_view search_path) {
  if (name.empty()) return std::nullopt;
  std::vector<std::string> folders{""};
  if (file_name(name) == name) {
    for (std::string& folder : split_path(search_path, ";")) {
      std::erase(folder, '"');
      folders.push_back(std::move(folder));
    }
  }
  const bool is_whole = has_program_extension(name);
  for (const std::string& folder : folders) {
    for (const std::string_view suffix : program_extensions) {
      auto node =
          drives.resolve(join(folder, name).append(is_whole ? "" : suffix), Spelling::long_names);
      if (node && node->is_file()) return std::move(*node);
      if (is_whole) break;
    }
  }
  return std::nullopt;
}

Result<std::vector<Found>> find_all(Drives& drives, Search search, std::string_view path) {
  auto found = find_first(drives, search, path);
  if (!found) return found.error() == Error::no_more_files ? Error::file_not_found : found.error();
  std::vector<Found> all;
  for (; found; found = find_next(drives, search)) all.push_back(std::move(*found));
  return all;
}

}  // namespace dosx::dos
