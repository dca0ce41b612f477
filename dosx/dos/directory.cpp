#include "dosx/dos/directory.h"

#include "dosx/dos/names.h"
#include "dosx/platform/code_page.h"

namespace dosx::dos {
namespace {

bool can_change(const Drives& drives, const Node& node) {
  return !drives.is_read_only(node.drive) && node.parent && !node.is_fixed;
}

bool is_protected(const Drives& drives, const Node& node) {
  return !can_change(drives, node) || (node.info && (node.info->flags & attribute::read_only) != 0);
}

// The same as Drives::existing(), for something that is about to be changed.
Result<Node> changeable(Drives& drives, std::string_view path, Spelling spelling) {
  auto node = drives.existing(path, spelling);
  if (node && !can_change(drives, *node)) return Error::access_denied;
  return node;
}

Result<void> check_new_name(const Drives& drives, const Node& node) {
  if (node.info || !can_change(drives, node)) return Error::access_denied;
  if (node.host_name.empty()) return Error::path_not_found;
  return {};
}

// A built-in program gives way to a real file of its name, which Windows Setup may be copying.
Result<Node> place_for_file(Drives& drives, std::string_view path, Spelling spelling) {
  auto node = drives.resolve(path, spelling);
  if (node && node->builtin != nullptr) {
    node->builtin = nullptr;
    node->is_fixed = false;
    node->info.reset();
  }
  return node;
}

bool holds_current_directory(const Drives& drives, const Node& node) {
  return (drives.current_directory(node.drive) + '\\').starts_with(node.short_path + '\\');
}

// Compatibility mode denies nothing, as on Windows NT: parallel builds read the same files.
Result<platform::FileAccess> denied_by(uint16_t mode) {
  constexpr uint16_t without_access_time = 4;
  constexpr std::array<platform::FileAccess, 5> modes{
      {{}, {.read = true, .write = true}, {.write = true}, {.read = true}, {}}};
  const uint16_t access = mode & open_mode::access;
  const size_t sharing = (mode & open_mode::sharing) >> 4;
  if ((access > open_mode::read_write && access != without_access_time) ||
      sharing >= modes.size()) {
    return Error::invalid_access;
  }
  return modes[sharing];
}

Result<void> apply_new_attributes(const Node& node, uint8_t attributes) {
  if ((attributes & platform::file_flag::all & ~attribute::archive) == 0) return {};
  return to_dos(platform::set_file_flags(
      node.host_path, (attributes & platform::file_flag::all) | attribute::archive));
}

template <typename Change>
Result<void> despite_own_files(Drives& drives, const Node& node, Change change) {
  return to_dos(drives.compatibility_files().despite(node.info ? node.info->identity : 0,
                                                     [&] { return change(node.host_path); }));
}

Result<Opened> open_node(Drives& drives, Node node, const OpenRequest& request) {
  const auto denied = denied_by(request.mode);
  if (!denied) return denied.error();
  if (!node.device.is_null()) return Opened{std::move(node), nullptr, OpenAction::opened};

  OpenAction action = OpenAction::opened;
  if (!node.info) {
    if (!request.create) return Error::file_not_found;
    if (const auto allowed = check_new_name(drives, node); !allowed) return allowed.error();
    action = OpenAction::created;
  } else if (request.if_present == IfPresent::fail) {
    return Error::file_exists;
  } else if (request.if_present == IfPresent::truncate) {
    action = OpenAction::truncated;
  }
  platform::FileAccess access = open_mode::rights(request.mode);
  if (action != OpenAction::opened) {
    if ((request.attributes & (attribute::volume | attribute::directory)) != 0) {
      return Error::access_denied;
    }
    access.write = true;
  }
  if (node.is_folder() || (access.write && is_protected(drives, node))) return Error::access_denied;
  if (node.builtin != nullptr) {
    auto file = std::make_shared<MemoryFile>(*node.builtin);
    return Opened{std::move(node), std::move(file), action};
  }

  const bool is_compatible = (request.mode & open_mode::sharing) == 0;
  if (action == OpenAction::truncated && is_compatible) {
    const auto unshared = despite_own_files(drives, node, platform::check_unpinned);
    if (!unshared) return unshared.error();
  }
  auto host = platform::File::open(node.host_path, access, *denied, action == OpenAction::created);
  if (!host) return to_dos_error(host.error());
  auto file = std::make_shared<HostFile>(std::move(*host), drives.is_read_only(node.drive));
  if (is_compatible) drives.compatibility_files().add(file);
  if (action == OpenAction::created) {
    const std::string folder = node.short_path.substr(0, node.short_path.rfind('\\') + 1);
    node.short_path = folder + node.parent->add(node.host_name).short_name;
  } else if (action == OpenAction::truncated) {
    if (const auto emptied = file->truncate(0); !emptied) return emptied.error();
  }
  if (action != OpenAction::opened) {
    if (const auto marked = apply_new_attributes(node, request.attributes); !marked) {
      return marked.error();
    }
  }
  return Opened{std::move(node), std::move(file), action};
}

// Does `change`, which takes the node's name out of its folder.
template <typename Change>
Result<void> take_away(Drives& drives, const Node& node, Change change) {
  node.parent->refresh(false);
  const auto done = despite_own_files(drives, node, change);
  if (done) node.parent->remove(node.host_name);
  return done;
}

}  // namespace

Result<Opened> open_path(Drives& drives, std::string_view path, Spelling spelling,
                         const OpenRequest& request) {
  // Another process may make or delete the file between the look and the opening.
  constexpr int attempts = 4;
  for (int attempt = 1;; ++attempt) {
    auto node =
        request.create ? place_for_file(drives, path, spelling) : drives.resolve(path, spelling);
    if (!node) return node.error();
    const Error outrun = node->info ? Error::file_not_found : Error::file_exists;
    auto opened = open_node(drives, std::move(*node), request);
    if (opened || opened.error() != outrun) return opened;
    if (attempt == attempts) return Error::access_denied;
  }
}

Result<std::string> read_whole_file(Drives& drives, std::string_view path, size_t limit) {
  const auto node = drives.existing(path, Spelling::short_names);
  if (!node) return node.error();
  if (!node->is_file() || node->builtin != nullptr) return Error::access_denied;
  return to_dos(platform::read_whole_file(node->host_path, limit));
}

Result<void> edit_file(Drives& drives, std::string_view path, size_t limit,
                       const platform::Edit& edit) {
  const auto node = drives.resolve(path, Spelling::short_names);
  if (!node) return node.error();
  if (!node->info) {
    if (const auto allowed = check_new_name(drives, *node); !allowed) return allowed;
  } else if (node->is_folder() || is_protected(drives, *node)) {
    return Error::access_denied;
  }
  return to_dos(platform::edit_file(node->host_path, limit, edit));
}

Result<void> make_directory(Drives& drives, std::string_view path, Spelling spelling) {
  const auto node = drives.resolve(path, spelling);
  if (!node) return node.error();
  if (const auto allowed = check_new_name(drives, *node); !allowed) return allowed;
  const auto made = to_dos(platform::make_folder(node->host_path));
  if (!made) return made.error() == Error::file_exists ? Error::access_denied : made.error();
  node->parent->add(node->host_name);
  return {};
}

Result<void> remove_directory(Drives& drives, std::string_view path, Spelling spelling) {
  const auto node = drives.resolve(path, spelling);
  if (!node) return node.error();
  if (!node->is_folder()) return Error::path_not_found;
  if (!can_change(drives, *node)) return Error::access_denied;
  if (node->short_path == drives.current_directory(node->drive)) return Error::current_directory;
  return take_away(drives, *node, platform::remove_folder);
}

Result<void> delete_file(Drives& drives, std::string_view path, Spelling spelling) {
  const auto node = drives.existing(path, spelling);
  if (!node) return node.error();
  if ((attributes_of(node->info.value_or(platform::FileInfo{})) &
       (attribute::directory | attribute::read_only)) != 0) {
    return Error::access_denied;
  }
  if (node->builtin != nullptr && !drives.is_read_only(node->drive)) {
    drives.delete_builtin(*node);
    return {};
  }
  if (!can_change(drives, *node)) return Error::access_denied;
  return take_away(drives, *node, platform::remove_file);
}

Result<void> rename(Drives& drives, std::string_view from, std::string_view to, Spelling spelling) {
  const auto source = changeable(drives, from, spelling);
  if (!source) return source.error();
  auto target = place_for_file(drives, to, spelling);
  if (!target) return target.error();
  if (source->drive != target->drive) return Error::not_same_device;
  if (source->is_folder() && holds_current_directory(drives, *source)) return Error::access_denied;
  if (const std::string_view name = file_name(to); spelling == Spelling::long_names &&
                                                   target->host_path == source->host_path &&
                                                   is_long_name(name)) {
    // Only the case changes, or the alias becomes the name.
    target->host_name = platform::cp437_to_utf8(name);
    if (target->host_name == source->host_name) return {};
    target->host_path = target->parent->path_of(target->host_name);
    target->info.reset();
  }
  if (const auto allowed = check_new_name(drives, *target); !allowed) return allowed;
  const auto done = take_away(drives, *source, [&](const std::string& path) {
    return platform::rename_file(path, target->host_path);
  });
  if (!done) return done.error() == Error::file_exists ? Error::access_denied : done.error();
  // It takes the slot just freed, so a search that renames what it finds does not meet it again.
  target->parent->add(target->host_name);
  return {};
}

Result<void> set_attributes(Drives& drives, std::string_view path, Spelling spelling,
                            uint16_t attributes) {
  const auto node = changeable(drives, path, spelling);
  if (!node) return node.error();
  const uint8_t allowed = platform::file_flag::all | (node->is_folder() ? attribute::directory : 0);
  if ((attributes & ~allowed) != 0) return Error::access_denied;
  return to_dos(platform::set_file_flags(node->host_path, attributes & platform::file_flag::all));
}

Result<void> set_times(Drives& drives, std::string_view path, platform::FileTimes times) {
  const auto node = changeable(drives, path, Spelling::long_names);
  if (!node) return node.error();
  return to_dos(platform::set_file_times(node->host_path, times));
}

}  // namespace dosx::dos
