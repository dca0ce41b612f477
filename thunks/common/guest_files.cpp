#include "thunks/common/guest_files.h"

#include "dosx/dos/drives.h"
#include "dosx/dos/names.h"
#include "dosx/platform/code_page.h"
#include "dosx/platform/replacement.h"
#include "krnl16/ansi.h"

namespace dosx::thunks {
namespace {

std::optional<std::string> short_name(const std::filesystem::path& path) {
  constexpr size_t longest_stem = 8;
  constexpr size_t longest_extension = 4;
  const std::u8string utf8 = path.filename().u8string();
  const auto name = platform::utf8_to_cp437(std::string(utf8.begin(), utf8.end()));
  if (!name || name->find_first_of(" +,;=[]") != std::string::npos) return {};
  const size_t dot = std::min(name->find('.'), name->size());
  if (dot == 0 || dot > longest_stem || name->size() - dot > longest_extension ||
      name->find('.', dot + 1) != std::string::npos) {
    return {};
  }
  return dos::upper_case(*name);
}

}  // namespace

std::optional<std::string> read_guest_file(Kernel& kernel, std::string_view name) {
  constexpr uint32_t largest_file = 64U << 20U;
  auto bytes = kernel.dos.read_file(krnl16::to_oem(name), largest_file);
  if (!bytes) return {};
  return std::move(*bytes);
}

bool write_guest_file(Kernel& kernel, std::string_view name, std::string_view bytes) {
  // An earlier file must outlast a failure. A new one, or a device, has nothing to lose.
  if (const auto file = writable_host_path_of(kernel, name)) {
    return static_cast<bool>(platform::replace_file(*file, bytes));
  }
  const auto handle = kernel.dos.create(krnl16::to_oem(name), 0);
  if (!handle) return false;
  const bool written = static_cast<bool>(kernel.dos.write(*handle, bytes));
  return kernel.dos.close(*handle) && written;
}

std::optional<std::filesystem::path> host_path_of(Kernel& kernel, std::string_view name) {
  return kernel.host.dos.host_path(platform::cp437_to_utf8(krnl16::to_oem(name)));
}

std::optional<std::filesystem::path> writable_host_path_of(Kernel& kernel, std::string_view name) {
  return kernel.host.dos.writable_host_path(platform::cp437_to_utf8(krnl16::to_oem(name)));
}

std::optional<std::string> guest_path_of(Kernel& kernel, const std::filesystem::path& path) {
  std::error_code error;
  const bool is_there = std::filesystem::exists(path, error);
  const auto utf8 = kernel.host.dos.dos_path(is_there ? path : path.parent_path());
  const auto found = utf8 ? platform::utf8_to_cp437(*utf8) : std::nullopt;
  if (!found) return {};
  if (is_there) return krnl16::to_ansi(*found);
  const auto name = short_name(path);
  if (!name) return {};
  return krnl16::to_ansi(dos::join(*found, *name));
}

}  // namespace dosx::thunks
