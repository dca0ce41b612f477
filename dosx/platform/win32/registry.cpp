#include "dosx/platform/registry.h"

#include <windows.h>

#include <array>
#include <memory>
#include <system_error>

#include "dosx/platform/process.h"

namespace dosx::platform::registry {
namespace {

using Key = std::unique_ptr<HKEY__, decltype(&RegCloseKey)>;

std::wstring wide(std::string_view text) { return to_path(text).native(); }

struct Place {
  explicit Place(std::string_view key)
      : hive(key.starts_with("HKCU") ? HKEY_CURRENT_USER
                                     : HKEY_LOCAL_MACHINE),  // NOLINT(performance-no-int-to-ptr)
        view(key.starts_with("HKLM32") ? KEY_WOW64_32KEY : KEY_WOW64_64KEY),
        path(wide(key.substr(std::min(key.find('\\'), key.size() - 1) + 1))) {}

  HKEY hive;
  REGSAM view;
  std::wstring path;
};

// False for what is not there.
bool found(LSTATUS status, const std::string& key) {
  if (status == ERROR_SUCCESS) return true;
  if (status == ERROR_FILE_NOT_FOUND) return false;
  throw std::system_error(status == ERROR_ACCESS_DENIED
                              ? std::make_error_code(std::errc::permission_denied)
                              : std::error_code(status, std::system_category()),
                          key);
}

Key open(const std::string& key, REGSAM rights) {
  const Place place(key);
  HKEY handle = nullptr;
  found(RegOpenKeyExW(place.hive, place.path.c_str(), 0, rights | place.view, &handle), key);
  return {handle, &RegCloseKey};
}

}  // namespace

bool has_key(const std::string& key) { return open(key, KEY_READ) != nullptr; }

std::vector<std::string> subkeys(const std::string& key) {
  std::vector<std::string> names;
  const Key handle = open(key, KEY_READ);
  std::array<wchar_t, 256> name{};
  while (handle && RegEnumKeyW(handle.get(), static_cast<DWORD>(names.size()), name.data(),
                               name.size()) == ERROR_SUCCESS) {
    names.push_back(to_utf8(name.data()));
  }
  return names;
}

void create_key(const std::string& key) {
  const Place place(key);
  HKEY handle = nullptr;
  found(RegCreateKeyExW(place.hive, place.path.c_str(), 0, nullptr, 0, KEY_WRITE | place.view,
                        nullptr, &handle, nullptr),
        key);
  RegCloseKey(handle);
}

void delete_key_if_empty(const std::string& key) {
  const Key handle = open(key, KEY_READ);
  if (!handle) return;
  DWORD keys = 0;
  DWORD values = 0;
  found(RegQueryInfoKeyW(handle.get(), nullptr, nullptr, nullptr, &keys, nullptr, nullptr, &values,
                         nullptr, nullptr, nullptr, nullptr),
        key);
  const Place place(key);
  if (keys == 0 && values == 0)
    found(RegDeleteKeyExW(place.hive, place.path.c_str(), place.view, 0), key);
}

std::optional<Value> read(const std::string& key, const std::string& name) {
  const Key handle = open(key, KEY_READ);
  DWORD type = 0;
  DWORD size = 0;
  const auto query = [&](void* bytes) {
    return found(RegQueryValueExW(handle.get(), wide(name).c_str(), nullptr, &type,
                                  static_cast<BYTE*>(bytes), &size),
                 key);
  };
  if (!handle || !query(nullptr)) return std::nullopt;
  std::string bytes(size, '\0');
  query(bytes.data());
  return Value{type, bytes.substr(0, size)};
}

void write(const std::string& key, const std::string& name, const std::optional<Value>& value) {
  const Key handle = open(key, KEY_SET_VALUE);
  if (!handle) return;
  found(value ? RegSetValueExW(handle.get(), wide(name).c_str(), 0, value->type,
                               reinterpret_cast<const BYTE*>(value->bytes.data()),
                               static_cast<DWORD>(value->bytes.size()))
              : RegDeleteValueW(handle.get(), wide(name).c_str()),
        key);
}

}  // namespace dosx::platform::registry
