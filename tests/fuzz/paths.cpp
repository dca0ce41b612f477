// DOS paths. Each line of the input is a letter that names an operation, and then a path.

#include "dosx/dos/directory.h"
#include "dosx/dos/names.h"
#include "dosx/dos/search.h"
#include "dosx/pc/board.h"
#include "dosx/platform/code_page.h"
#include "tests/fuzz/target.h"
#include "tests/support/fake_clock.h"

namespace dosx::fuzz {
namespace {

using dos::Spelling;

// Drives, with as little of a machine as they need.
class BareDrives {
 public:
  explicit BareDrives(const Sandbox& sandbox)
      : sandbox_(sandbox),
        drives_(data_, devices_,
                {.drives = {{'C', {sandbox.drive()}}, {'D', {sandbox.read_only_drive(), true}}}}) {}

  // A capital letter takes the path as a long name.
  bool apply(char operation, std::string_view path) {
    const char letter = dos::upper_case(operation);
    const Spelling spelling = letter == operation ? Spelling::long_names : Spelling::short_names;
    const auto node = drives_.resolve(path, spelling);
    if (node) check(*node);
    const std::string earlier = std::exchange(last_path_, path);
    const auto worked = [](const auto& result) { return static_cast<bool>(result); };
    switch (letter) {
      case 'O': return worked(open_path(drives_, path, spelling, {dos::open_mode::read_write}));
      case 'N': return worked(open_path(drives_, path, spelling, dos::OpenRequest::replace()));
      case 'M': return worked(make_directory(drives_, path, spelling));
      case 'K': return worked(remove_directory(drives_, path, spelling));
      case 'D': return worked(delete_file(drives_, path, spelling));
      case 'R': return worked(rename(drives_, earlier, path, spelling));
      case 'A': return worked(set_attributes(drives_, path, spelling, dos::attribute::hidden));
      case 'T': return worked(drives_.true_name(path, spelling));
      case 'C': return node && drives_.change_directory(*node);
      case 'F': return worked(find_all(drives_, {.spelling = spelling, .allowed = 0x16}, path));
      case 'P': return worked(find_program(drives_, std::string(path), earlier));
      case 'B': {
        dos::FcbHead fcb{};
        return dos::parse_fcb_name(path, dos::parse_option::skip_separator, fcb) != 0;
      }
      default: return worked(node);
    }
  }

 private:
  void check(const dos::Node& node) {
    if (!node.device.is_null() || node.short_path.starts_with(drives_.scratch_path())) return;
    const std::string real = platform::real_path(node.host_path).value_or(node.host_path);
    const std::string root = node.drive == 2 ? sandbox_.drive() : sandbox_.read_only_drive();
    require(platform::path_within(real, root).has_value(), "a path leads out of its drive");
    if (!node.info) return;
    const auto again = drives_.resolve(node.short_path, Spelling::short_names);
    require(again && again->host_path == node.host_path, "a short path names another file");
  }

  const Sandbox& sandbox_;
  test::FakeClock clock_;
  pc::Log log_{require_printable};
  pc::Machine machine_{clock_, log_, cpu::Core::interpreter};
  pc::Board board_{machine_, 640 * config::kib};
  dos::DataSegment data_{machine_.memory};
  dos::WallClock wall_clock_{clock_};
  dos::Devices devices_{machine_, data_, board_.console(), wall_clock_};
  dos::Drives drives_;
  std::string last_path_;
};

Seeds path_seeds() {
  return {"oA.TXT\nRsub/Another long.name.txt\nFsub\\*n?me*\nfc:\\sub\\*.*\nDsub\\a long name.text",
          "MNew folder\nCnew folder\nn..\\.\\caf\x82.t\ntx*.?\nc\\\nKC:New folder\nbc:a*.t?t",
          "Oout\\secret.txt\nNsub\\leak.txt\nn..\\outside\\x\nF..\\*\nCout\nAout",
          "od:kept.txt\nrd:\\b\nnd:new\nad:kept.txt\no\\dev\\nul\nNcon.txt\noLPT1:\no\\\\a\\b",
          "ndosx.tmp\\a\nr\\b\n c:\\;sub\npexit"};
}

bool run_paths(Sandbox& sandbox, std::string_view input) {
  sandbox.furnish_drive();
  BareDrives drives(sandbox);
  bool any_worked = false;
  for (const std::string& line : dos::split_path(input, "\n")) {
    any_worked |= drives.apply(line.front(), std::string_view(line).substr(1));
  }
  return any_worked;
}

}  // namespace

Target paths_target() {
  return {"paths",
          Shape::text,
          0x180,
          path_seeds,
          run_paths,
          "..\\ ../ ... c:\\ d:\\ sub\\ out\\ outside secret.txt leak.txt a.txt dosx.tmp nul con "
          "com1 clock$ \\dev\\ *.* ~1"};
}

}  // namespace dosx::fuzz
