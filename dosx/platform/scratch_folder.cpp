#include "dosx/platform/scratch_folder.h"

#include <fmt/core.h>

#include <random>

#include "dosx/platform/process.h"
#include "dosx/platform/sudden_exit.h"

namespace dosx::platform {
namespace {

constexpr std::string_view scratch_prefix = "dosx-";
constexpr size_t scratch_digits = 16;
constexpr const char* lease_name = "/in-use";
constexpr const char* files_name = "/files";

bool is_scratch_name(std::string_view name) {
  return name.starts_with(scratch_prefix) &&
         name.size() == scratch_prefix.size() + scratch_digits &&
         name.find_first_not_of("0123456789abcdef", scratch_prefix.size()) ==
             std::string_view::npos;
}

void remove_abandoned_folders(const std::string& parent) {
  const auto names = list_folder(parent);
  if (!names) return;
  for (const std::string& name : *names) {
    if (!is_scratch_name(name)) continue;
    const std::string folder = fmt::format("{}/{}", parent, name);
    // A live process has pinned its lease before it makes the rest, and then it cannot be removed.
    if (is_own_folder(folder) && is_own_folder(folder + files_name) &&
        remove_file(folder + lease_name)) {
      remove_tree(folder.c_str());
    }
  }
}

}  // namespace

ScratchFolder::~ScratchFolder() {
  if (outer_.empty()) return;
  lease_.reset();
  try {
    remove_tree(outer_.c_str());
  } catch (...) {
    // The next run removes what is left.
  }
  forget_at_sudden_exit(outer_.c_str());
}

bool ScratchFolder::make() {
  namespace fs = std::filesystem;
  if (!outer_.empty()) return !path_.empty();
  std::error_code error;
  const auto parent = real_path(fs::temp_directory_path(error));
  if (!parent) return false;
  remove_abandoned_folders(*parent);
  std::random_device random;
  const std::string outer =
      fmt::format("{}/{}{:08x}{:08x}", *parent, scratch_prefix, random(), random());
  if (!make_folder(outer)) return false;
  outer_ = real_path(to_path(outer)).value_or(outer);
  remove_at_sudden_exit(outer_.c_str());
  fs::permissions(to_path(outer_), fs::perms::owner_all, error);
  if (auto lease = File::open(outer_ + lease_name, {.write = true}, {}, true)) {
    lease_.emplace(std::move(*lease));
  }
  if (make_folder(outer_ + files_name)) path_ = outer_ + files_name;
  return !path_.empty();
}

}  // namespace dosx::platform
