#include "installer/hooks.h"

#include <fmt/core.h>

#include <algorithm>

#include "config/text.h"
#include "dosx/platform/process.h"
#include "dosx/platform/programs.h"
#include "installer/hand_off.h"
#include "installer/ini_file.h"

namespace dosx::installer {

namespace fs = std::filesystem;
namespace registry = platform::registry;
using platform::to_utf8;

void hook_wine(Changes& changes, const fs::path& program, bool takes_win16) {
  const fs::path folder = platform::path_in_variable("windir").value_or("C:\\windows") / "syswow64";
  const std::optional<fs::path> wines_own = changes.copy_file(program, folder / wine_stand_in);
  if (!takes_win16)
    changes.set_text(wine_hook_key, wine_win16_value, to_utf8(wines_own.value_or("")));
  // An override goes by the file's name alone, and "native" would stop the kept copy of Wine's own.
  changes.set_text(R"(HKCU\Software\Wine\DllOverrides)", std::string(wine_stand_in),
                   "native,builtin");
}

void hook_otvdm(Changes& changes, const fs::path& program, const fs::path& folder) {
  if (!fs::exists(folder / "otvdm.exe") && !fs::exists(folder / "otvdm.ini")) {
    throw std::runtime_error(to_utf8(folder) + " holds neither otvdm.exe nor otvdm.ini");
  }
  // Windows looks first beside otvdm.exe for a bare name, which therefore needs no code page.
  const fs::path settings = folder / "otvdm.ini";
  changes.copy_file(program, folder / otvdm_stand_in);
  changes.splice_file(
      settings, set_in_ini(read_file(settings).value_or(""), "otvdm", "dosemu", otvdm_stand_in),
      fmt::format("dosemu={}", otvdm_stand_in));
}

void hook_windows(Changes& changes, const fs::path& program, bool goes_first,
                  const Report& report) {
  const fs::path launcher = program.parent_path() / "dosxw.exe";
  for (const std::string hive : {"HKLM", "HKLM32"}) {
    const std::string handlers = hive + R"(\SOFTWARE\Microsoft\Windows NT\CurrentVersion\NtVdm64)";
    // Windows takes the first key that matches, and otvdm's is 0OTVDM.
    const std::string key = handlers + (goes_first ? "\\00DOSX" : "\\DOSX");
    if (!goes_first && registry::has_key(handlers + "\\0OTVDM")) {
      report("otvdm is installed and keeps Win16 programs; --before-otvdm gives them to dosx");
    }
    for (const char* name : {"InternalName", "ProductName", "ProductVersion"})
      changes.set_text(key, name, "*");
    changes.set_text(key, "CommandLine", windows_template);
    changes.set_text(key, "MappedExeName", to_utf8(fs::exists(launcher) ? launcher : program));
  }
}

void add_to_path(Changes& changes, const fs::path& program, bool for_all_users,
                 const Report& report) {
  const std::string key =
      for_all_users ? R"(HKLM\SYSTEM\CurrentControlSet\Control\Session Manager\Environment)"
                    : "HKCU\\Environment";
  const std::string folder = to_utf8(program.parent_path());
  const std::optional<registry::Value> value = registry::read(key, "Path");
  const std::string path = value ? from_utf16_bytes(value->bytes) : "";
  if (config::upper_case(';' + path + ';').find(config::upper_case(';' + folder + ';')) !=
      std::string::npos) {
    return report(folder + " is on PATH already");
  }
  changes.splice_value(
      key, "Path",
      {to_utf16_bytes(path).size(), 0, to_utf16_bytes((path.empty() ? "" : ";") + folder)}, folder);
}

}  // namespace dosx::installer
