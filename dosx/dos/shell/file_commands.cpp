// The commands that work on files and folders.

#include <fmt/core.h>

#include "dosx/dos/names.h"
#include "dosx/dos/shell/interpreter.h"

namespace dosx::dos::shell {
namespace {

constexpr Spelling as_typed = Spelling::long_names;

bool expect_paths(Interpreter& shell, const Operands& operands, size_t least, size_t most) {
  const size_t count = operands.paths.size();
  if (count < least) shell.fail("Required parameter missing");
  if (count > most) shell.fail(fmt::format("Too many parameters - {}", operands.paths[most]));
  return count >= least && count <= most;
}

bool names_folder(Interpreter& shell, const std::string& path) {
  const auto node = shell.dos.drives.resolve(
      path.ends_with(':') && path.size() == 2 ? path + '.' : path, as_typed);
  return node && node->is_folder();
}

// The files that a path means. A folder stands for those in it.
Result<std::vector<std::string>> files_named(Interpreter& shell, std::string path) {
  if (names_folder(shell, path)) path = join(path, "*");
  const auto all = find_all(shell.dos.drives, {.spelling = as_typed}, path);
  if (!all) return all.error();
  std::vector<std::string> paths;
  for (const Found& found : *all) paths.push_back(join(folder_part(path), found.long_name));
  return paths;
}

// The name that a target such as "*.BAK" gives to `source`.
std::string fill_wildcards(std::string_view pattern, std::string_view source) {
  if (!has_wildcards(pattern)) return std::string(pattern);
  const auto fill = [](std::string_view mask, std::string_view part) {
    std::string filled;
    for (size_t i = 0; i < mask.size(); ++i) {
      if (mask[i] == '*') return filled.append(part.substr(std::min(i, part.size())));
      if (mask[i] != '?' || i < part.size()) filled += mask[i] == '?' ? part[i] : mask[i];
    }
    return filled;
  };
  const auto stem = [](std::string_view name) {
    return name.substr(0, name.size() - extension(name).size());
  };
  return fill(stem(pattern), stem(source)) + fill(extension(pattern), extension(source));
}

// Links and overlapping drives give one file several paths.
bool is_same_file(const Node& left, const Node& right) {
  if (!left.info || !right.info) return false;
  return left.host_path == right.host_path ||
         (left.info->identity != 0 && left.info->identity == right.info->identity);
}

// Copies files, one after another, a piece at each step.
struct Transfer {
  struct Item {
    std::string source;
    std::string target;  // Empty to go on with the one before, or with standard output.
  };

  Interpreter* shell;
  std::deque<Item> items;
  bool as_text = false;
  bool keeps_times = false;
  std::shared_ptr<OpenFile> source;
  std::shared_ptr<OpenFile> target;
  Cursor from;
  Cursor to;
  size_t targets_made = 0;

  Result<Opened> open(const std::string& path, const OpenRequest& request) const {
    auto opened = open_path(shell->dos.drives, path, as_typed, request);
    if (opened && !opened->file) opened->file = shell->dos.devices.open(opened->node.device);
    if (opened && !opened->file) return Error::access_denied;
    return opened;
  }

  bool refuse(Error error, const std::string& path) const {
    shell->fail(error, path);
    return false;
  }

  bool begin(const Item& item) {
    const auto input = open(item.source, {});
    if (!input) return refuse(input.error(), item.source);
    from = {};
    if (item.target.empty()) {
      source = input->file;
      return true;
    }
    const auto existing = shell->dos.drives.existing(item.target, as_typed);
    const auto is_target = [&](const Item& other) {
      const auto node = shell->dos.drives.existing(other.source, as_typed);
      return existing && node && is_same_file(*node, *existing);
    };
    // "COPY A+B A" appends. In any other case a source that is the target would be lost.
    const bool joins = !items.empty() && items.front().target.empty();
    const bool appends = joins && is_target(item);
    if (joins ? std::any_of(items.begin(), items.end(), is_target) : is_target(item)) {
      shell->fail(fmt::format("File cannot be copied onto itself - {}", item.target));
      return false;
    }
    const auto output =
        open(item.target, appends ? OpenRequest{open_mode::read_write} : OpenRequest::replace());
    if (!output) return refuse(output.error(), item.target);
    source = input->file;
    target = output->file;
    to = {};
    ++targets_made;
    if (keeps_times && input->node.info)
      static_cast<void>(target->set_times({.modified = input->node.info->modified}));
    return true;
  }

  Result<bool> operator()() {
    if (!source && items.empty()) {
      if (targets_made > 0) shell->print(fmt::format("{:9} file(s) copied\r\n", targets_made));
      return true;
    }
    if (!source) {
      const Item item = std::move(items.front());
      items.pop_front();
      return !begin(item);
    }
    const std::span buffer(shell->dos.transfer_buffer);
    const auto count = source->read(from, buffer);
    if (!count) return count.error();
    std::string_view piece(reinterpret_cast<const char*>(buffer.data()), *count);
    if (as_text) piece = piece.substr(0, piece.find(ascii::end_of_file));
    from.position += static_cast<uint32_t>(piece.size());
    if (piece.empty()) source.reset();
    if (piece.empty() || !target) return !shell->print(piece);
    to.raw = true;
    const auto written = target->write(to, bytes_of(piece));
    if (!written || *written < piece.size()) return written ? Error::disk_full : written.error();
    to.position += static_cast<uint32_t>(piece.size());
    return false;
  }
};

bool add_sources(Interpreter& shell, const std::string& path, Transfer& transfer) {
  const auto paths = files_named(shell, path);
  if (!paths) return transfer.refuse(paths.error(), path);
  for (const std::string& each : *paths) transfer.items.push_back({each});
  if (transfer.items.size() <= Interpreter::most_files) return true;
  shell.fail("Too many files");
  return false;
}

void type_command(Interpreter& shell, std::string_view arguments) {
  const Operands operands(arguments);
  Transfer transfer{.shell = &shell, .as_text = true};
  if (!expect_paths(shell, operands, 1, SIZE_MAX)) return;
  for (const std::string& path : operands.paths) {
    if (!add_sources(shell, path, transfer)) return;
  }
  shell.push_job(std::move(transfer));
}

void copy_command(Interpreter& shell, std::string_view arguments) {
  Operands operands(arguments);
  Transfer transfer{.shell = &shell};
  std::vector<std::string>& paths = operands.paths;
  bool joins = false;
  for (; paths.size() > 2 && paths[1] == "+"; joins = true) {
    if (!add_sources(shell, paths[0], transfer)) return;
    paths.erase(paths.begin(), paths.begin() + 2);
  }
  if (!expect_paths(shell, operands, 1, 2) || !add_sources(shell, paths[0], transfer)) return;
  std::string target = paths.size() == 2 ? paths[1] : ".";
  if (names_folder(shell, target)) target = join(target, "*.*");
  joins = joins || (transfer.items.size() > 1 && !has_wildcards(target));
  for (Transfer::Item& item : transfer.items) {
    item.target =
        join(folder_part(target), fill_wildcards(file_name(target), file_name(item.source)));
    if (file_name(target).empty()) item.target = target;
    if (joins) break;
  }
  transfer.as_text = operands.has('A') || (joins && !operands.has('B'));
  transfer.keeps_times = !joins;
  shell.push_job(std::move(transfer));
}

void delete_command(Interpreter& shell, std::string_view arguments) {
  const Operands operands(arguments);
  if (!expect_paths(shell, operands, 1, SIZE_MAX)) return;
  if (operands.has('P') || operands.has('S')) return shell.fail("Invalid switch");
  for (const std::string& pattern : operands.paths) {
    const auto paths = files_named(shell, pattern);
    // The "clean" rules of makefiles count on this being no failure.
    if (!paths) shell.print(fmt::format("File not found - {}\r\n", pattern), handle::error);
    for (const std::string& path : paths ? *paths : std::vector<std::string>{}) {
      if (const auto done = delete_file(shell.dos.drives, path, as_typed); !done)
        shell.fail(done.error(), path);
    }
  }
}

void rename_command(Interpreter& shell, std::string_view arguments) {
  const Operands operands(arguments);
  if (!expect_paths(shell, operands, 2, 2)) return;
  const std::string& pattern = operands.paths[0];
  const std::string& target = operands.paths[1];
  if (file_name(target) != target) return shell.fail(fmt::format("Invalid parameter - {}", target));
  const auto paths = has_wildcards(pattern) ? files_named(shell, pattern) : std::vector{pattern};
  if (!paths) return shell.fail(paths.error(), pattern);
  for (const std::string& path : *paths) {
    const std::string renamed = join(folder_part(path), fill_wildcards(target, file_name(path)));
    if (const auto done = rename(shell.dos.drives, path, renamed, as_typed); !done)
      shell.fail(done.error(), path);
  }
}

std::string listing_line(const Found& found) {
  const FcbName name = to_fcb_name(found.short_name);
  const std::string_view text(name.data(), name.size());
  return fmt::format("{} {} {:>10} {} {}{}\r\n", text.substr(0, 8), text.substr(8),
                     found.info.is_folder ? "<DIR>     " : std::to_string(found.info.size),
                     date_text(found.info.modified), time_text(found.info.modified),
                     found.long_name == found.short_name ? "" : ' ' + found.long_name);
}

void directory_command(Interpreter& shell, std::string_view arguments) {
  const Operands operands(arguments);
  if (!expect_paths(shell, operands, 0, 1)) return;
  if (operands.switches.find_first_not_of("ABPW") != std::string::npos)
    return shell.fail("Invalid switch");
  std::string path = operands.paths.empty() ? "." : operands.paths[0];
  if (names_folder(shell, path)) {
    path = join(path, "*");
  } else if (extension(path).empty()) {
    path += ".*";
  }
  const uint8_t allowed =
      attribute::directory | (operands.has('A') ? attribute::hidden | attribute::system : 0);
  auto all = find_all(shell.dos.drives, {.spelling = as_typed, .allowed = allowed}, path);
  if (!all) return shell.fail(all.error(), path);
  std::sort(all->begin(), all->end(), [](const Found& left, const Found& right) {
    return upper_case(left.long_name) < upper_case(right.long_name);
  });
  std::string text;
  uint64_t bytes = 0;
  for (const Found& found : *all) {
    bytes += found.info.size;
    if (!operands.has('B')) text += listing_line(found);
    if (operands.has('B') && found.short_name.front() != '.') text += found.long_name + "\r\n";
  }
  if (operands.has('B')) return static_cast<void>(shell.print(text));
  const auto folder =
      shell.dos.drives.true_name(std::string(folder_part(path)) + '.', Spelling::short_names);
  shell.print(fmt::format("\r\n Directory of {}\r\n\r\n{}{:9} file(s) {:10} bytes\r\n",
                          folder ? *folder : path, text, all->size(), bytes));
}

void change_directory_command(Interpreter& shell, std::string_view arguments) {
  Drives& drives = shell.dos.drives;
  const std::string path = unquote(trim(skip(arguments)));
  const bool only_asks = path.empty() || (path.size() == 2 && path[1] == ':');
  const auto node = drives.resolve(only_asks ? path + '.' : path, as_typed);
  if (node && only_asks) return static_cast<void>(shell.print(node->short_path + "\r\n"));
  if (!node || !drives.change_directory(*node))
    shell.fail(fmt::format("Invalid directory - {}", path));
}

template <Result<void> (*Change)(Drives&, std::string_view, Spelling)>
void folder_command(Interpreter& shell, std::string_view arguments) {
  const Operands operands(arguments);
  if (!expect_paths(shell, operands, 1, 1)) return;
  if (const auto done = Change(shell.dos.drives, operands.paths[0], as_typed); !done)
    shell.fail(done.error(), operands.paths[0]);
}

void true_name_command(Interpreter& shell, std::string_view arguments) {
  const std::string path = trim(arguments).empty() ? "." : unquote(trim(arguments));
  const auto name = shell.dos.drives.true_name(path, Spelling::short_names);
  if (!name) return shell.fail(name.error(), path);
  shell.print(*name + "\r\n");
}

constexpr auto file_table = std::to_array<NamedBuiltIn>({
    {"CD", change_directory_command},
    {"CHDIR", change_directory_command},
    {"COPY", copy_command},
    {"DEL", delete_command},
    {"DIR", directory_command},
    {"ERASE", delete_command},
    {"MD", folder_command<make_directory>},
    {"MKDIR", folder_command<make_directory>},
    {"RD", folder_command<remove_directory>},
    {"REN", rename_command},
    {"RENAME", rename_command},
    {"RMDIR", folder_command<remove_directory>},
    {"TRUENAME", true_name_command},
    {"TYPE", type_command},
});

}  // namespace

std::span<const NamedBuiltIn> file_commands() { return file_table; }

}  // namespace dosx::dos::shell
