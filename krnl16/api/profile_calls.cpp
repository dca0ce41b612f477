// INI files. Nothing is cached, so other programs' edits show at once and none is overwritten.

#include "dosx/dos/drives.h"
#include "dosx/dos/names.h"
#include "dosx/platform/code_page.h"
#include "krnl16/ansi.h"
#include "krnl16/api/exports.h"
#include "krnl16/kernel.h"
#include "krnl16/profile.h"

namespace dosx::krnl16::api {
namespace {

using abi::Text;

constexpr uint32_t largest_profile = 1U << 20;
constexpr std::string_view windows_profile = "WIN.INI";

std::string profile_path(Kernel& kernel, std::string_view name) {
  const std::string path = to_oem(name);
  const bool is_bare = dos::file_name(path) == path;
  return platform::cp437_to_utf8(is_bare ? dos::join(kernel.search.windows_folder(), path) : path);
}

std::string unquoted(const std::string& value) {
  const bool is_quoted = value.size() >= 2 && value.front() == value.back() &&
                         (value.front() == '"' || value.front() == '\'');
  return is_quoted ? value.substr(1, value.size() - 2) : value;
}

uint16_t profile_string(Kernel& kernel, const Text& section, const Text& key, const Text& fallback,
                        const abi::Bytes& buffer, uint16_t room, std::string_view file) {
  Profile profile = read_profile(kernel, file);
  const bool is_lacking = key.is_null() ? profile.keys(section.or_empty()).empty()
                                        : !profile.get(section.or_empty(), key.text());
  if (is_lacking && file == windows_profile && kernel.builtins.host_profile != nullptr) {
    profile = Profile(kernel.builtins.host_profile(section.or_empty()));
  }
  if (!key.is_null()) {
    std::string otherwise = fallback.or_empty();
    otherwise.erase(otherwise.find_last_not_of(' ') + 1);
    return buffer.put_text(
        unquoted(profile.get(section.or_empty(), key.text()).value_or(otherwise)), room);
  }
  std::string list;
  for (const std::string& name : profile.keys(section.or_empty())) list += name + '\0';
  if (list.size() < room || room < 2) return buffer.put_text(list, room);
  return buffer.put_text(list.substr(0, room - 2U) + '\0') - 1;
}

uint16_t profile_number(Kernel& kernel, const Text& section, const Text& key, uint16_t fallback,
                        std::string_view file) {
  const auto value = read_profile(kernel, file).get(section.or_empty(), key.or_empty());
  if (!value) return fallback;
  const std::string text = unquoted(*value);
  const bool is_negative = text.starts_with('-');
  uint32_t number = 0;
  for (size_t i = is_negative ? 1 : 0; i < text.size() && text[i] >= '0' && text[i] <= '9'; ++i) {
    number = number * 10 + static_cast<uint32_t>(text[i] - '0');
  }
  return low_word(is_negative ? 0 - number : number);
}

bool write_profile(Kernel& kernel, const Text& section, const Text& key, const Text& value,
                   std::string_view file) {
  // This asks for a cache to be written out.
  if (section.is_null()) return false;
  // Guest memory is read first, since a fault must not come while the file is locked.
  const auto given = [](const Text& text) {
    return text.is_null() ? std::nullopt : std::optional(text.text());
  };
  const auto edit = [heading = section.text(), name = given(key), contents = given(value)](
                        const std::string& before) -> std::optional<std::string> {
    Profile profile(before);
    if (!name) {
      profile.remove(heading);
    } else if (!contents) {
      profile.remove(heading, *name);
    } else {
      profile.set(heading, *name, *contents);
    }
    std::string after = profile.text();
    if (after.size() > largest_profile) return std::nullopt;
    return after;
  };
  return static_cast<bool>(
      kernel.host.dos.edit_file(profile_path(kernel, file), largest_profile, edit));
}

}  // namespace

Profile read_profile(Kernel& kernel, std::string_view name) {
  const std::string path = profile_path(kernel, name);
  const auto text = kernel.host.dos.read_whole_file(path, largest_profile);
  if (!text && text.error() == dos::Error::file_too_large) {
    kernel.machine.log.notice(path + " reads as empty: an INI file can have at most 1 MiB");
  }
  return Profile(text ? *text : "");
}

Exports profile_exports() {
  using abi::Bytes;
  return {
      far_pascal(57, "GetProfileInt",
                 [](Kernel& k, Text section, Text key, uint16_t fallback) {
                   return profile_number(k, section, key, fallback, windows_profile);
                 }),
      far_pascal(58, "GetProfileString",
                 [](Kernel& k, Text section, Text key, Text fallback, Bytes buffer, uint16_t room) {
                   return profile_string(k, section, key, fallback, buffer, room, windows_profile);
                 }),
      far_pascal(59, "WriteProfileString",
                 [](Kernel& k, Text section, Text key, Text value) {
                   return write_profile(k, section, key, value, windows_profile);
                 }),
      far_pascal(127, "GetPrivateProfileInt",
                 [](Kernel& k, Text section, Text key, uint16_t fallback, Text file) {
                   return profile_number(k, section, key, fallback, file.or_empty());
                 }),
      far_pascal(128, "GetPrivateProfileString",
                 [](Kernel& k, Text section, Text key, Text fallback, Bytes buffer, uint16_t room,
                    Text file) {
                   return profile_string(k, section, key, fallback, buffer, room, file.or_empty());
                 }),
      far_pascal(129, "WritePrivateProfileString",
                 [](Kernel& k, Text section, Text key, Text value, Text file) {
                   return write_profile(k, section, key, value, file.or_empty());
                 }),
      far_pascal(315, "WriteOutProfiles", [] {}),
  };
}

}  // namespace dosx::krnl16::api
