#include "dosx/dos/folder.h"

#include <algorithm>

#include "dosx/dos/names.h"
#include "dosx/platform/code_page.h"

namespace dosx::dos {

std::string Folder::path_of(const std::string& host_name) const {
  return path_.ends_with('/') ? path_ + host_name : path_ + '/' + host_name;
}

const Names* Folder::find(std::string_view name) const {
  // Names that differ only in case can share a Linux folder. The exact one wins.
  const auto [first, last] = by_upper_case_.equal_range(upper_case(name));
  const auto rank = [&](const auto& entry) {
    const Names& names = slots_[entry.second];
    return std::tuple(names.long_name != name, names.short_name != entry.first,
                      std::string_view(names.host));
  };
  const auto best = std::min_element(
      first, last, [&](const auto& left, const auto& right) { return rank(left) < rank(right); });
  return best == last ? nullptr : &slots_[best->second];
}

std::optional<uint32_t> Folder::next_slot(uint32_t index) const {
  const auto found = used_slots_.lower_bound(index);
  return found != used_slots_.end() ? std::optional(*found) : std::nullopt;
}

void Folder::refresh(bool thorough) {
  // Reading a folder again after each change of our own would take quadratic time.
  constexpr size_t names_read_per_call = 16;
  const auto now = platform::folder_version(path_);
  if (now && version_ && now->stamp == version_->stamp) {
    if (version_->settled) return;
    if (!thorough && !now->settled && trusted_calls_ > 0) {
      --trusted_calls_;
      exact_ = false;
      return;
    }
  }
  version_ = now ? std::optional(*now) : std::nullopt;
  scan();
  trusted_calls_ = by_host_name_.size() / names_read_per_call;
}

void Folder::scan() {
  auto listing = platform::list_folder(path_);
  // A folder that cannot be listed may still let its files be opened.
  const bool was_exact = std::exchange(exact_, static_cast<bool>(listing));
  std::vector<bool> present(slots_.size());
  std::vector<std::pair<bool, std::string>> fresh;
  for (std::string& name : listing ? std::move(*listing) : std::vector<std::string>{}) {
    if (const auto known = by_host_name_.find(name); known != by_host_name_.end()) {
      present[known->second] = true;
    } else {
      // A name that is short already goes first, so that no alias takes its place.
      const bool is_long = !is_short_name(name);
      fresh.emplace_back(is_long, std::move(name));
    }
  }
  for (uint32_t slot = 0; slot < present.size(); ++slot) {
    if (!present[slot] && !slots_[slot].host.empty()) erase(slot);
  }
  std::sort(fresh.begin(), fresh.end());
  if (fresh.empty()) return;
  auto short_names = hosts_short_names(fresh.size() == 1 ? fresh.front().second : "*");
  for (const auto& [is_long, name] : fresh) insert(name, short_names[name], !was_exact);
}

std::map<std::string, std::string> Folder::hosts_short_names(const std::string& pattern) const {
  if (source_ == ShortNames::own || is_short_name(pattern)) return {};
  return platform::short_names(path_of(pattern));
}

const Names& Folder::add(const std::string& host_name) {
  adopt_version();
  const auto known = by_host_name_.find(host_name);
  if (known != by_host_name_.end()) return slots_[known->second];
  return slots_[insert(host_name, hosts_short_names(host_name)[host_name], false)];
}

void Folder::remove(const std::string& host_name) {
  adopt_version();
  if (const auto known = by_host_name_.find(host_name); known != by_host_name_.end()) {
    erase(known->second);
  }
}

void Folder::adopt_version() {
  if (const auto now = platform::folder_version(path_); now && version_) {
    version_ = {.stamp = now->stamp, .settled = false};
  }
}

uint32_t Folder::insert(const std::string& host_name, const std::string& hosts_short_name,
                        bool at_end) {
  Names names{.host = host_name};
  const std::string spelled = platform::utf8_to_cp437(host_name).value_or("");
  if (is_short_name(spelled)) names.short_name = upper_case(spelled);
  for (uint32_t attempt = 0;
       names.short_name.empty() || by_upper_case_.contains(names.short_name);) {
    names.short_name = make_alias(host_name, attempt++);
  }
  if (std::string hosts = upper_case(platform::utf8_to_cp437(hosts_short_name).value_or(""));
      is_short_name(hosts) && hosts != names.short_name && !by_upper_case_.contains(hosts)) {
    names.alias = std::exchange(names.short_name, std::move(hosts));
  }
  names.long_name = is_long_name(spelled) ? spelled : names.short_name;

  auto slot = static_cast<uint32_t>(slots_.size());
  if (at_end || free_slots_.empty()) {
    slots_.emplace_back();
  } else {
    slot = free_slots_.back();
    free_slots_.pop_back();
  }
  used_slots_.insert(used_slots_.end(), slot);
  by_host_name_.emplace(host_name, slot);
  by_upper_case_.emplace(names.short_name, slot);
  for (const std::string& key : {upper_case(names.long_name), names.alias}) {
    if (!key.empty() && key != names.short_name) by_upper_case_.emplace(key, slot);
  }
  slots_[slot] = std::move(names);
  return slot;
}

void Folder::erase(uint32_t slot) {
  const Names names = std::exchange(slots_[slot], {});
  by_host_name_.erase(names.host);
  for (const std::string& key : {names.short_name, upper_case(names.long_name), names.alias}) {
    const auto [first, last] = by_upper_case_.equal_range(key);
    const auto own =
        std::find_if(first, last, [&](const auto& entry) { return entry.second == slot; });
    if (own != last) by_upper_case_.erase(own);
  }
  used_slots_.erase(slot);
  free_slots_.push_back(slot);
}

std::shared_ptr<Folder> FolderCache::at(const std::string& path) {
  constexpr size_t most_folders = 8192;
  if (const auto known = ids_.find(path); known != ids_.end()) return with_id(known->second);
  if (folders_.size() == most_folders) {
    std::erase_if(folders_, [&](const auto& entry) {
      const bool is_old = uses_ - entry.second.last_use > most_folders / 2;
      if (is_old) ids_.erase(entry.second.folder->path());
      return is_old;
    });
  }
  const uint32_t id = ++last_id_;
  ids_.emplace(path, id);
  folders_[id].folder = std::make_shared<Folder>(path, id, source_);
  return with_id(id);
}

std::shared_ptr<Folder> FolderCache::with_id(uint32_t id) {
  const auto held = folders_.find(id);
  if (held == folders_.end()) return nullptr;
  held->second.last_use = ++uses_;
  return held->second.folder;
}

}  // namespace dosx::dos
