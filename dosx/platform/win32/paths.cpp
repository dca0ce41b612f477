#include "dosx/platform/paths.h"

#include <windows.h>

namespace dosx::platform {

std::optional<std::filesystem::path> full_path(const std::filesystem::path& folder,
                                               const std::filesystem::path& path) {
  const std::filesystem::path joined = path.has_root_path() ? path : folder / path;
  std::wstring full(GetFullPathNameW(joined.c_str(), 0, nullptr, nullptr), L'\0');
  const DWORD length =
      GetFullPathNameW(joined.c_str(), static_cast<DWORD>(full.size()), full.data(), nullptr);
  if (length == 0 || length >= full.size()) return std::nullopt;
  full.resize(length);
  if (full.ends_with(L'\\') && !full.ends_with(L":\\")) full.pop_back();
  return full;
}

std::optional<std::filesystem::path> canonical_path(const std::filesystem::path& path) {
  if (GetFileAttributesW(path.c_str()) == INVALID_FILE_ATTRIBUTES) return std::nullopt;
  return full_path({}, path);
}

bool is_folder(const std::filesystem::path& path) {
  const DWORD attributes = GetFileAttributesW(path.c_str());
  return attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_DIRECTORY) != 0;
}

bool is_link(const std::filesystem::path& path) {
  const DWORD attributes = GetFileAttributesW(path.c_str());
  if (attributes == INVALID_FILE_ATTRIBUTES || (attributes & FILE_ATTRIBUTE_REPARSE_POINT) == 0) {
    return false;
  }
  // Folders synchronised with a cloud are reparse points too, and lead nowhere else.
  WIN32_FIND_DATAW entry{};
  HANDLE search = FindFirstFileW(path.c_str(), &entry);
  if (search == INVALID_HANDLE_VALUE) return true;  // NOLINT(performance-no-int-to-ptr)
  FindClose(search);
  constexpr DWORD cloud_tag = 0x9000001A;
  constexpr DWORD cloud_variants = 0x0000F000;
  return (entry.dwReserved0 & ~cloud_variants) != cloud_tag;
}

}  // namespace dosx::platform
