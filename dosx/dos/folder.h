#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "dosx/platform/files.h"

namespace dosx::dos {

struct Names {
  std::string host;       // UTF-8. Empty in a slot that is free.
  std::string long_name;  // The short name, if DOS cannot spell the host's.
  std::string short_name;
  std::string alias;  // The one of our own making, where the short name is the host's.
};

enum class ShortNames : uint8_t { own, hosts };

// The names in one host folder, indexed as DOS asks for them. As on a FAT disk a name keeps its
// slot, so a search needs no state but a slot's number and survives changes to the folder.
class Folder {
 public:
  Folder(std::string path, uint32_t id, ShortNames source)
      : path_(std::move(path)), id_(id), source_(source) {}

  uint32_t id() const { return id_; }
  const std::string& path() const { return path_; }
  std::string path_of(const std::string& host_name) const;
  const Names& slot(uint32_t index) const { return slots_[index]; }
  // The first from `index` on that holds a name.
  std::optional<uint32_t> next_slot(uint32_t index) const;

  // By long or short name, in any case. The answer is as old as the last refresh.
  const Names* find(std::string_view name) const;

  // Catches up with the host. A change made by another process in the same clock tick as one
  // already seen may be missed for a few calls in a large folder, unless `thorough`. A name that
  // was missed then gets a slot after all the others, where every search is still to come.
  void refresh(bool thorough);
  // Whether the last refresh missed nothing.
  bool is_exact() const { return exact_; }
  // These record a change that this process made just after a refresh.
  const Names& add(const std::string& host_name);
  void remove(const std::string& host_name);

 private:
  void scan();
  void adopt_version();
  std::map<std::string, std::string> hosts_short_names(const std::string& pattern) const;
  uint32_t insert(const std::string& host_name, const std::string& hosts_short_name, bool at_end);
  void erase(uint32_t slot);

  std::string path_;
  uint32_t id_;
  ShortNames source_;
  std::vector<Names> slots_;
  std::set<uint32_t> used_slots_;
  std::vector<uint32_t> free_slots_;
  std::unordered_map<std::string, uint32_t> by_host_name_;
  std::unordered_multimap<std::string, uint32_t> by_upper_case_;
  std::optional<platform::FolderVersion> version_;
  size_t trusted_calls_ = 0;
  bool exact_ = false;
};

// The folders that guests have looked at lately.
class FolderCache {
 public:
  explicit FolderCache(ShortNames source = ShortNames::own) : source_(source) {}

  std::shared_ptr<Folder> at(const std::string& path);
  // Null for one that has been forgotten.
  std::shared_ptr<Folder> with_id(uint32_t id);

 private:
  struct Held {
    std::shared_ptr<Folder> folder;
    uint64_t last_use;
  };

  ShortNames source_;
  std::unordered_map<std::string, uint32_t> ids_;
  std::map<uint32_t, Held> folders_;
  uint32_t last_id_ = 0;
  uint64_t uses_ = 0;
};

}  // namespace dosx::dos
