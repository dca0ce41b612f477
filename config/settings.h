#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>

namespace dosx::config {

inline constexpr uint32_t kib = 1024;
inline constexpr uint32_t mib = 1024 * kib;

enum class Placement : uint8_t { ascending, first_fit, best_fit };
enum class Fill : uint8_t { zero, poison };
enum class DpmiVersion : uint8_t { v0_9, v1_0 };
enum class Core : uint8_t { automatic, interpreter, jit };
enum class WindowsKernel : uint8_t { automatic, krnl386, krnl286 };
enum class FamilyMode : uint8_t { os2, dos };

// Sizes are in bytes. A limit that is not set leaves `extended` as the only bound.
struct Memory {
  uint32_t extended = 256 * mib;
  std::optional<uint32_t> per_client;
  uint32_t reported_free = 63 * mib;
  uint32_t conventional = 640 * kib;
  uint32_t xms = 16 * mib;
  std::optional<uint32_t> max_locked;
  uint32_t max_handles = 65536;
  uint32_t max_selectors = 8192;
  Placement placement = Placement::ascending;
  Fill fill = Fill::zero;
  bool guard_pages = false;

  bool operator==(const Memory&) const = default;
};

struct SharedMemory {
  std::string group;  // Empty keeps shared blocks inside the process.
  uint32_t limit = 16 * mib;

  bool operator==(const SharedMemory&) const = default;
};

struct Drive {
  std::filesystem::path path;
  bool read_only = false;

  bool operator==(const Drive&) const = default;
};

struct Settings {
  Memory memory;
  SharedMemory shared_memory;
  DpmiVersion dpmi_version = DpmiVersion::v0_9;
  Core core = Core::automatic;
  WindowsKernel windows_kernel = WindowsKernel::automatic;
  FamilyMode free_seg = FamilyMode::os2;
  std::map<char, Drive> drives;  // By upper-case letter.
  bool host_drives = false;
  std::map<std::string, std::string> environment;  // UTF-8, names in upper case.

  bool operator==(const Settings&) const = default;
};

}  // namespace dosx::config
