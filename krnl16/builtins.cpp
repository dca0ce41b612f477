#include "krnl16/builtins.h"

#include <charconv>

#include "dosx/dos/names.h"
#include "krnl16/api/exports.h"
#include "krnl16/fapi/exports.h"

namespace dosx::krnl16 {
namespace {

// Stops at the first export that `matches`, and gives it.
template <typename Predicate>
std::pair<uint16_t, std::string_view> find_original(std::string_view module, Predicate matches) {
  uint16_t ordinal = 0;
  for (std::string_view rest = original_exports(module); !rest.empty();) {
    const std::string_view word = rest.substr(0, rest.find(' '));
    rest.remove_prefix(std::min(word.size() + 1, rest.size()));
    if (std::from_chars(word.data(), word.data() + word.size(), ordinal).ec == std::errc{})
      continue;
    if (matches(ordinal, word)) return {ordinal, word};
    ++ordinal;
  }
  return {};
}

}  // namespace

void Builtin::add(const Exports& more) {
  for (const Export& each : more) exports[each.prototype.ordinal] = each;
}

uint16_t Builtin::ordinal_of(std::string_view function) const {
  for (const auto& [ordinal, each] : exports) {
    if (dos::upper_case(each.prototype.name) == function) return ordinal;
  }
  return find_original(name, [&](uint16_t, std::string_view word) { return word == function; })
      .first;
}

std::string Builtin::name_of(uint16_t ordinal) const {
  if (const auto own = exports.find(ordinal); own != exports.end()) {
    return std::string(own->second.prototype.name);
  }
  return std::string(
      find_original(name, [&](uint16_t each, std::string_view) { return each == ordinal; }).second);
}

Builtin& Builtins::operator[](std::string_view name) {
  Builtin& module = modules_[std::string(name)];
  module.name = name;
  return module;
}

const Builtin* Builtins::find(std::string_view name) const {
  const auto found = modules_.find(name);
  return found != modules_.end() ? &found->second : nullptr;
}

Builtins standard_builtins() {
  Builtins all;
  for (const auto family : {api::global_exports, api::local_exports, api::selector_exports,
                            api::module_exports, api::resource_exports, api::task_exports,
                            api::file_exports, api::profile_exports, api::system_exports}) {
    all["KERNEL"].add(family());
  }
  all["WIN87EM"].add(api::floating_point_exports());
  all["USER"].add(api::user_exports());
  all["USER"].add(api::user_text_exports());
  all["TOOLHELP"].add(api::tool_help_exports());
  all["KEYBOARD"].add(api::keyboard_exports());
  all["VER"].add(api::version_exports());
  all["LZEXPAND"].add(api::expansion_exports());
  for (const char* name :
       {"USER", "GDI", "KEYBOARD", "SYSTEM", "DISPLAY", "MOUSE", "SOUND", "COMM"}) {
    all[name].needs_desktop = true;
  }
  for (const char* name :
       {"COMMDLG", "SHELL", "MMSYSTEM", "VER", "TOOLHELP", "DDEML", "OLECLI", "OLESVR"}) {
    all[name].needs_desktop = all[name].yields_to_file = true;
  }
  all["LZEXPAND"].yields_to_file = true;

  for (const auto family : {fapi::memory_exports, fapi::file_exports, fapi::directory_exports,
                            fapi::process_exports, fapi::system_exports}) {
    all["DOSCALLS"].add(family());
  }
  all["VIOCALLS"].add(fapi::video_exports());
  all["KBDCALLS"].add(fapi::keyboard_exports());
  all["NLS"].add(fapi::country_exports());
  all["MSG"].add(fapi::message_exports());
  for (const char* name :
       {"NLS", "MSG", "MOUCALLS", "MONCALLS", "QUECALLS", "SESMGR", "NAMPIPES"}) {
    all[name].yields_to_file = true;
  }
  return all;
}

}  // namespace dosx::krnl16
