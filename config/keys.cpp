#include "config/keys.h"

#include <vector>

namespace dosx::config {
namespace {

constexpr uint32_t page = 4 * kib;
// The room that the linear address space has for each.
constexpr uint32_t largest_pool = 2046 * mib;
constexpr uint32_t largest_xms = 1023 * mib;
constexpr uint32_t largest_shared_region = 1024 * mib;

// `members` lead from Settings to the field.
template <typename Type, typename... Members>
Key key(std::string_view full_name, std::string_view description, const Type& type,
        Members... members) {
  const size_t dot = full_name.find('.');
  const bool has_section = dot != std::string_view::npos;
  return {has_section ? full_name.substr(0, dot) : "",
          has_section ? full_name.substr(dot + 1) : full_name,
          description,
          [=](const Value& value, Settings& settings, const Origin& origin) {
            type.read(value, (settings.*....*members), origin);
          },
          [=](const Settings& settings) { return type.write((settings.*....*members)); },
          [=] { return type.schema(); }};
}

std::vector<Key> make_keys() {
  constexpr auto memory = &Settings::memory;
  constexpr auto shared = &Settings::shared_memory;
  return {
      key("memory.extended", "The pool that DPMI memory blocks come from.",
          Size{64 * kib, largest_pool}, memory, &Memory::extended),
      key("memory.per_client", "The most that one client may commit; null for the whole pool.",
          Limit{{page, largest_pool}}, memory, &Memory::per_client),
      key("memory.reported_free", "A cap on the free memory that 0500h and 050Bh report.",
          Size{page, largest_pool}, memory, &Memory::reported_free),
      key("memory.conventional", "DOS memory.", Size{128 * kib, 640 * kib}, memory,
          &Memory::conventional),
      key("memory.xms", "What the XMS driver hands out, apart from the pool.", Size{0, largest_xms},
          memory, &Memory::xms),
      key("memory.max_locked", "The most that may be locked; null for the whole pool.",
          Limit{{0, largest_pool}}, memory, &Memory::max_locked),
      key("memory.max_handles", "The most DPMI memory blocks at one time.", Count{1, 1 << 20},
          memory, &Memory::max_handles),
      key("memory.max_selectors", "The number of descriptors in the LDT.", Count{64, 8192}, memory,
          &Memory::max_selectors),
      key("memory.placement", "Where in the linear space a new block goes.",
          Choice{{"ascending", "first_fit", "best_fit"}}, memory, &Memory::placement),
      key("memory.fill", "What a new block holds: zeros, or CCh in every byte.",
          Choice{{"zero", "poison"}}, memory, &Memory::fill),
      key("memory.guard_pages",
          "Leave an unmapped page after each block, and delay the reuse of freed addresses.",
          Switch{}, memory, &Memory::guard_pages),
      key("shared_memory.group", "Processes of one user that name one group share 0D00h blocks.",
          GroupName{}, shared, &SharedMemory::group),
      key("shared_memory.limit", "The most that all shared blocks together may take.",
          Size{0, largest_shared_region}, shared, &SharedMemory::limit),
      key("dpmi.version", "The version that the host reports.", Choice{{"0.9", "1.0"}},
          &Settings::dpmi_version),
      key("cpu.core", "How guest code is run.", Choice{{"auto", "interpreter", "jit"}},
          &Settings::core),
      key("windows.kernel", "The standard-mode kernel that --windows starts.",
          Choice{{"auto", "krnl386", "krnl286"}}, &Settings::windows_kernel),
      key("family_api.free_seg",
          "Whether DosFreeSeg keeps a segment's memory for its code alias, as OS/2 does.",
          Choice{{"os2", "dos"}}, &Settings::free_seg),
      key("drives", "Host folders by drive letter. Relative paths start at this file's folder.",
          Drives{}, &Settings::drives),
      key("host_drives",
          "On Windows and Wine: the guest has the host's drives, short names, current folder and "
          "environment.",
          Permission{{}, "open the host's drives"}, &Settings::host_drives),
      key("environment", "The guest's environment variables.", Variables{}, &Settings::environment),
  };
}

}  // namespace

std::string Key::full_name() const {
  return (section.empty() ? "" : std::string(section) + ".") + std::string(name);
}

std::span<const Key> keys() {
  static const std::vector<Key> table = make_keys();
  return table;
}

}  // namespace dosx::config
