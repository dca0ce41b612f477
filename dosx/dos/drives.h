#pragma once

#include <map>

#include "config/settings.h"
#include "dosx/dos/builtin_program.h"
#include "dosx/dos/compatibility_files.h"
#include "dosx/dos/devices.h"
#include "dosx/dos/folder.h"
#include "dosx/platform/scratch_folder.h"

namespace dosx::dos {

// Whether a path came through a classic call, which cuts new names to fit, or through 71xxh.
enum class Spelling : uint8_t { short_names, long_names };

// What a path means. Its folder exists; it may not itself.
struct Node {
  uint8_t drive = 0;
  std::string short_path;  // Both are whole, such as C:\SRC\MAIN.C.
  std::string long_path;
  std::string host_path;
  std::string host_name;           // Empty if no file may have this name.
  std::shared_ptr<Folder> parent;  // Null for a root.
  std::optional<platform::FileInfo> info;
  RealPtr device;
  const std::vector<uint8_t>* builtin = nullptr;
  bool is_fixed = false;  // It is not in its folder on the host, so it cannot be changed.

  bool is_folder() const { return info && info->is_folder; }
  bool is_file() const { return info && !info->is_folder; }
};

uint8_t attributes_of(const platform::FileInfo& info);

// The mapped host folders, and the way from a DOS path to a place within them.
class Drives {
 public:
  Drives(DataSegment& data, Devices& devices, const config::Settings& settings);

  // Whether the host's own drives fill the letters that the settings leave free.
  bool has_host_drives() const { return has_host_drives_; }
  // Only with those: gives a folder the last free letter, as SUBST or NET USE would.
  std::optional<uint8_t> mount(const std::filesystem::path& folder);

  bool exists(uint8_t drive) const { return drive < drive_count && !mapped_[drive].root.empty(); }
  // A: and B: pass for diskette drives, so installers copy from them and not to them.
  static bool is_removable(uint8_t drive) { return drive < 2; }
  bool is_read_only(uint8_t drive) const { return mapped_[drive].read_only; }
  const std::string& root(uint8_t drive) const { return mapped_[drive].root; }
  uint8_t current() const { return data_.sda.get(&Sda::current_drive); }
  // A drive that does not exist is ignored.
  void select(uint8_t drive);
  // For the calls in which 0 is the current drive and 1 is A.
  Result<uint8_t> numbered(uint8_t number) const;
  RealPtr dpb(uint8_t drive) const { return mapped_[drive].dpb; }

  std::string current_directory(uint8_t drive) const;
  Result<void> change_directory(const Node& node);

  Result<Node> resolve(std::string_view path, Spelling spelling);
  // The same, for something that must be on a disk.
  Result<Node> existing(std::string_view path, Spelling spelling);
  // Function 60h. Nothing of the path need exist, and it may hold wildcards.
  Result<std::string> true_name(std::string_view path, Spelling spelling);
  std::optional<std::string> dos_path(const std::filesystem::path& host_path);

  FolderCache& folders() { return folders_; }
  CompatibilityFiles& compatibility_files() { return compatibility_files_; }
  platform::FileResult<platform::FileInfo> host_info(uint8_t drive,
                                                     const std::string& host_path) const;
  // Where guests find the scratch folder, unless the disk has that name. No search lists it.
  const std::string& scratch_path() const { return scratch_path_; }

  void add_builtin(BuiltinProgram program);
  // Takes its file from that place. EXEC still finds one that overrides the disk.
  void delete_builtin(const Node& node) { deleted_builtins_.insert(node.short_path); }
  // What EXEC of this path loads, if that is not the disk's own file.
  const std::vector<uint8_t>* builtin(std::string_view path);

 private:
  struct Mapped {
    std::string root;
    bool read_only = false;
    bool is_hosts = false;  // Its root is as the host spells it, and links may lead anywhere.
    RealPtr dpb;
  };
  struct Parsed {
    uint8_t drive;
    std::vector<std::string> names;
  };

  void build_tables();
  memory::Ref<Cds> cds(uint8_t drive) const;
  Result<Parsed> parse(std::string_view path);
  std::optional<uint8_t> mount_share(std::string_view& path);
  std::string short_path(uint8_t drive, std::string_view rest);
  Node root_node(uint8_t drive) const;
  Result<void> descend(Node& node, std::string_view name, Spelling spelling);

  DataSegment& data_;
  Devices& devices_;
  bool has_host_drives_;
  std::array<Mapped, drive_count> mapped_;
  FolderCache folders_;
  CompatibilityFiles compatibility_files_;
  platform::ScratchFolder scratch_;
  std::string scratch_path_;
  std::map<std::string, BuiltinProgram> builtins_;  // By file name.
  std::set<std::string> deleted_builtins_;
};

// Appends a name to a DOS path.
std::string join(std::string_view folder, std::string_view name);

}  // namespace dosx::dos
