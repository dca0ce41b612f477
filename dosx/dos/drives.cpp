#include "dosx/dos/drives.h"

#include "dosx/dos/disk_geometry.h"
#include "dosx/dos/names.h"
#include "dosx/pc/bios/data_area.h"
#include "dosx/platform/code_page.h"
#include "dosx/platform/host_drives.h"
#include "dosx/platform/paths.h"
#include "dosx/platform/process.h"

namespace dosx::dos {
namespace {

constexpr uint8_t drive_c = 2;
constexpr size_t root_length = 3;

std::string root_path(uint8_t drive) { return {drive_letter(drive), ':', '\\'}; }

std::string_view without_trailing_dots(std::string_view name) {
  return name.substr(0, name.find_last_not_of(". ") + 1);
}

// In the form of dosx/platform/files.h, with no link followed.
std::string as_spelled(const std::filesystem::path& path) {
  std::string text = platform::to_utf8(platform::full_path({}, path).value_or(""));
  std::ranges::replace(text, '\\', '/');
  if (!text.empty()) text[0] = upper_case(text[0]);
  return text;
}

bool is_unc(std::string_view path) {
  return path.size() > 2 && is_separator(path[0]) && is_separator(path[1]);
}

// The \\server\share of a path that begins with one.
std::string_view share_part(std::string_view path) {
  const size_t server_end = path.find_first_of("\\/", 2);
  if (server_end == std::string_view::npos) return {};
  const std::string_view server = path.substr(2, server_end - 2);
  // These lead to devices.
  if (server.empty() || server == "." || server == "?") return {};
  return path.substr(0, path.find_first_of("\\/", server_end + 1));
}

bool appears_at(const BuiltinProgram& program, const Node& node) {
  return program.path == node.short_path ||
         std::ranges::any_of(program.companions, [&](const std::string& name) {
           return node.parent && node.parent->find(name) != nullptr;
         });
}

}  // namespace

uint8_t attributes_of(const platform::FileInfo& info) {
  return info.is_folder ? info.flags | attribute::directory : info.flags;
}

std::string join(std::string_view folder, std::string_view name) {
  const bool needs_separator = !file_name(folder).empty();
  return std::string(folder).append(needs_separator ? "\\" : "").append(name);
}

Drives::Drives(DataSegment& data, Devices& devices, const config::Settings& settings)
    : data_(data),
      devices_(devices),
      has_host_drives_(settings.host_drives && !platform::drive_letters().empty()),
      folders_(has_host_drives_ ? ShortNames::hosts : ShortNames::own) {
  for (const char letter : has_host_drives_ ? platform::drive_letters() : "") {
    mapped_[letter - 'A'] = {.root = {letter, ':', '/'}, .is_hosts = true};
  }
  for (const auto& [letter, drive] : settings.drives) {
    const auto number = drive_number(letter);
    const auto root = platform::real_path(drive.path);
    if (number && root) mapped_[*number] = {*root, drive.read_only};
  }
  build_tables();
  if (exists(0) || exists(1)) {
    constexpr uint16_t has_diskettes = 0x01;
    constexpr uint16_t second_diskette = 0x40;
    const auto equipment = pc::bios_data(data.memory).field(&pc::BiosData::equipment);
    equipment.store(equipment.load() | has_diskettes | (exists(1) ? second_diskette : 0));
  }
  data.sda.set(&Sda::current_drive, drive_c);
  for (uint8_t drive = 0; drive < drive_count && !exists(current()); ++drive) select(drive);
  data.lists.set(&ListOfLists::boot_drive, current() + 1);
  scratch_path_ = root_path(current()) + "DOSX.TMP";
}

void Drives::build_tables() {
  using namespace geometry;
  data_.lists.set(&ListOfLists::cds_array, data_.reserve(drive_count * sizeof(Cds)));
  data_.lists.set(&ListOfLists::last_drive, drive_count);
  data_.lists.set(&ListOfLists::largest_sector, sector_size);
  RealPtr next{end_of_chain, end_of_chain};
  for (uint8_t drive = drive_count; drive-- > 0;) {
    Cds directory{.root_length = root_length - 1};
    root_path(drive).copy(directory.path.data(), root_length);
    if (exists(drive)) {
      if (next.offset == end_of_chain) data_.lists.set(&ListOfLists::block_devices, drive + 1);
      constexpr uint16_t first_root_sector = 1 + fat_count * fat_sectors;
      next = data_.place(Dpb{.drive = drive,
                             .unit = drive,
                             .sector_size = sector_size,
                             .last_sector_in_cluster = cluster_sectors - 1,
                             .cluster_shift = cluster_shift,
                             .reserved_sectors = 1,
                             .fat_count = fat_count,
                             .root_entries = root_entries,
                             .first_data_sector = first_root_sector + root_sectors,
                             .last_cluster = most_clusters + 1,
                             .fat_sectors = fat_sectors,
                             .first_root_sector = first_root_sector,
                             .driver = devices_.disk_driver(),
                             .media = fixed_media,
                             .next = next,
                             .free_clusters = 0xFFFF});
      directory.dpb = mapped_[drive].dpb = next;
      directory.flags = Cds::physical;
    }
    cds(drive).store(directory);
  }
  data_.lists.set(&ListOfLists::first_dpb, next);
}

std::optional<uint8_t> Drives::mount(const std::filesystem::path& folder) {
  if (!has_host_drives_) return std::nullopt;
  const std::string place = as_spelled(folder);
  std::optional<uint8_t> free;
  for (uint8_t drive = drive_c; drive < drive_count; ++drive) {
    if (!exists(drive)) free = drive;
    if (mapped_[drive].is_hosts && upper_case(root(drive)) == upper_case(place)) return drive;
  }
  if (!free || !platform::is_folder(folder)) return std::nullopt;
  // There is no room for another DPB, and all describe the same disk.
  mapped_[*free] = {.root = place, .is_hosts = true, .dpb = dpb(current())};
  cds(*free).set(&Cds::dpb, dpb(*free));
  cds(*free).set(&Cds::flags, Cds::physical);
  return free;
}

// Leaves in `path` what follows the share.
std::optional<uint8_t> Drives::mount_share(std::string_view& path) {
  const std::string_view share = share_part(path);
  if (share.empty()) return std::nullopt;
  path = path.size() > share.size() ? path.substr(share.size()) : "\\";
  return mount(platform::to_path(platform::cp437_to_utf8(share)));
}

memory::Ref<Cds> Drives::cds(uint8_t drive) const {
  return {data_.memory, data_.lists.get(&ListOfLists::cds_array) + drive * uint32_t{sizeof(Cds)}};
}

void Drives::select(uint8_t drive) {
  if (exists(drive)) data_.sda.set(&Sda::current_drive, drive);
}

Result<uint8_t> Drives::numbered(uint8_t number) const {
  const uint8_t drive = number == 0 ? current() : number - 1;
  if (!exists(drive)) return Error::invalid_drive;
  return drive;
}

std::string Drives::current_directory(uint8_t drive) const {
  const Linear rest = cds(drive).address() + root_length;
  return root_path(drive) + data_.memory.read_string(rest, sizeof(Cds::path) - root_length - 1);
}

Result<void> Drives::change_directory(const Node& node) {
  if (!node.is_folder() || node.short_path.size() >= sizeof(Cds::path)) {
    return Error::path_not_found;
  }
  data_.memory.write_string(cds(node.drive).address(), node.short_path);
  return {};
}

Result<Drives::Parsed> Drives::parse(std::string_view path) {
  Parsed parsed{current()};
  if (path.size() >= 2 && path[1] == ':') {
    parsed.drive = drive_number(path[0]).value_or(drive_count);
    path.remove_prefix(2);
  } else if (is_unc(path)) {
    parsed.drive = mount_share(path).value_or(drive_count);
  }
  if (!exists(parsed.drive)) return Error::path_not_found;
  std::string whole(path);
  if (path.empty() || !is_separator(path[0])) {
    whole = current_directory(parsed.drive).substr(root_length) + '\\' + whole;
  }
  for (std::string& name : split_path(whole, "\\/")) {
    if (name == "..") {
      if (parsed.names.empty()) return Error::path_not_found;
      parsed.names.pop_back();
    } else if (name != ".") {
      parsed.names.push_back(std::move(name));
    }
  }
  return parsed;
}

Node Drives::root_node(uint8_t drive) const {
  return {.drive = drive,
          .short_path = root_path(drive),
          .long_path = root_path(drive),
          .host_path = root(drive),
          .info = platform::FileInfo{.is_folder = true}};
}

platform::FileResult<platform::FileInfo> Drives::host_info(uint8_t drive,
                                                           const std::string& host_path) const {
  if (mapped_[drive].is_hosts) return platform::file_info(host_path, "");
  const bool is_scratch =
      !scratch_.path().empty() && platform::path_within(host_path, scratch_.path());
  return platform::file_info(host_path, is_scratch ? scratch_.path() : root(drive));
}

// Makes a folder's node that of a name within the folder.
Result<void> Drives::descend(Node& node, std::string_view name, Spelling spelling) {
  if (!node.is_folder()) return Error::path_not_found;
  node.is_fixed = false;
  Folder& folder = *(node.parent = folders_.at(node.host_path));
  // A classic call finds a long name too, since users pass those to old tools.
  const std::string given(without_trailing_dots(name));
  const std::string fitted =
      spelling == Spelling::long_names ? given : truncate_name(name).value_or("");
  const std::string spelled = is_long_name(fitted) ? platform::cp437_to_utf8(fitted) : "";

  const Names* names = nullptr;
  platform::FileResult<platform::FileInfo> info = platform::FileError::not_found;
  const auto is_absent = [&] { return !info && info.error() == platform::FileError::not_found; };
  const auto look_up = [&](const std::string& wanted) {
    names = folder.find(wanted);
    if (names != nullptr) info = host_info(node.drive, folder.path_of(names->host));
    return !is_absent();
  };
  if (!look_up(given)) {
    folder.refresh(names != nullptr);
    if (!look_up(given) && !look_up(fitted) && !spelled.empty() && !folder.is_exact()) {
      info = host_info(node.drive, folder.path_of(spelled));
      if (!is_absent()) names = &folder.add(spelled);
    }
  }
  if (!info && !is_absent()) return Error::access_denied;

  const Names found = info ? *names : Names{spelled, fitted, upper_case(fitted)};
  node.short_path = join(node.short_path, found.short_name);
  node.long_path = join(node.long_path, found.long_name);
  node.host_name = found.host;
  node.host_path = folder.path_of(found.host);
  node.info = info ? std::optional(*info) : std::nullopt;
  if (!info && node.short_path == scratch_path_ && scratch_.make()) {
    node.host_path = scratch_.path();
    node.info = {.is_folder = true};
    node.is_fixed = true;
  }
  return {};
}

Result<Node> Drives::resolve(std::string_view path, Spelling spelling) {
  if (path.empty()) return Error::path_not_found;
  if (path.size() > 2 && path.back() == ':') path.remove_suffix(1);  // As in "LPT1:".
  auto parsed = parse(path);
  if (!parsed) return parsed.error();
  std::vector<std::string>& names = parsed->names;

  const RealPtr device = names.empty() ? RealPtr{} : devices_.find(names.back());
  const std::string device_name = device.is_null() ? "" : device_stem(names.back());
  if (!device.is_null()) {
    names.pop_back();
    if (names.size() == 1 && upper_case(names[0]) == "DEV") names.clear();
  }
  Node node = root_node(parsed->drive);
  for (const std::string& name : names) {
    if (const auto entered = descend(node, name, spelling); !entered) return entered.error();
  }
  if (!device.is_null()) {
    if (!node.is_folder()) return Error::path_not_found;
    const std::string shown = root_path(node.drive).substr(0, 2) + '/' + device_name;
    return Node{.drive = node.drive, .short_path = shown, .long_path = shown, .device = device};
  }
  if (node.is_file() && is_separator(path.back())) return Error::path_not_found;
  if (const auto own = builtins_.find(std::string(file_name(node.short_path)));
      !node.info && own != builtins_.end() && appears_at(own->second, node) &&
      !deleted_builtins_.contains(node.short_path)) {
    node.builtin = &own->second.image;
    node.is_fixed = true;
    node.info = {.flags = own->second.is_read_only ? attribute::read_only : attribute::archive,
                 .size = node.builtin->size()};
  }
  return node;
}

Result<Node> Drives::existing(std::string_view path, Spelling spelling) {
  auto node = resolve(path, spelling);
  if (node && !node->info) return Error::file_not_found;
  return node;
}

Result<std::string> Drives::true_name(std::string_view path, Spelling spelling) {
  if (path.empty()) return Error::file_not_found;
  const bool is_short = spelling == Spelling::short_names;
  if (const auto node = resolve(path, spelling);
      node && (!node->device.is_null() || (is_short && !node->host_name.empty()))) {
    return node->short_path;
  }
  const auto parsed = parse(path);
  if (!parsed) return parsed.error();
  std::string result = root_path(parsed->drive);
  for (const std::string& name : parsed->names) {
    const auto fitted = truncate_name(name);
    if (is_short && !fitted) return Error::file_not_found;
    result = join(result, fitted && is_short ? from_fcb_name(to_fcb_name(*fitted)) : name);
  }
  return result;
}

std::string Drives::short_path(uint8_t drive, std::string_view rest) {
  std::string path = root_path(drive);
  std::string place = root(drive);
  for (const std::string& name : split_path(rest, "/")) {
    const auto folder = folders_.at(place);
    folder->refresh(false);
    // The host takes a name in any case, and its short one.
    const Names* known = mapped_[drive].is_hosts
                             ? folder->find(platform::utf8_to_cp437(name).value_or(""))
                             : nullptr;
    const Names& names = known != nullptr ? *known : folder->add(name);
    path = join(path, names.short_name);
    place = folder->path_of(names.host);
  }
  return path;
}

std::optional<std::string> Drives::dos_path(const std::filesystem::path& host_path) {
  const auto real = platform::real_path(host_path);
  if (!real) return std::nullopt;
  const std::string spelled = has_host_drives_ ? as_spelled(host_path) : "";
  if (is_unc(spelled)) {
    const std::string_view share = share_part(spelled);
    if (const auto drive = mount(platform::to_path(share))) {
      // The first to name the share may have done so in another case.
      mapped_[*drive].root = share;
    }
  }
  std::optional<std::string> best;
  for (uint8_t drive = 0; drive < drive_count; ++drive) {
    if (!exists(drive)) continue;
    const auto rest = platform::path_within(mapped_[drive].is_hosts ? spelled : *real, root(drive));
    if (!rest) continue;
    std::string path = short_path(drive, *rest);
    if (!best || path.size() < best->size()) best = std::move(path);
  }
  return best;
}

void Drives::add_builtin(BuiltinProgram program) {
  program.path = upper_case(program.path);
  builtins_[std::string(file_name(program.path))] = std::move(program);
}

const std::vector<uint8_t>* Drives::builtin(std::string_view path) {
  const auto own = builtins_.find(upper_case(truncate_name(file_name(path)).value_or("")));
  if (own == builtins_.end()) return nullptr;
  const BuiltinProgram& program = own->second;
  if (program.overrides_disk && program.companions.empty()) return &program.image;
  const auto node = resolve(path, Spelling::short_names);
  if (!node) return nullptr;
  return program.overrides_disk && appears_at(program, *node) ? &program.image : node->builtin;
}

}  // namespace dosx::dos
