#include "krnl16/resources.h"

#include <fmt/core.h>

#include <cstring>

#include "dosx/dos/names.h"
#include "krnl16/ansi.h"

namespace dosx::krnl16 {
namespace {

const NeFile::Resource* find_spelled(const NeFile& file, std::string_view type,
                                     std::string_view name) {
  const auto found = std::ranges::find_if(file.resources, [&](const NeFile::Resource& each) {
    return each.type == type && each.name == name;
  });
  return found != file.resources.end() ? &*found : nullptr;
}

// Windows 3.0's resource compiler numbers everything, and keeps the names in a resource of type 15.
const NeFile::Resource* find_by_name_table(const NeFile& file, std::string_view table,
                                           std::string_view type, std::string_view name) {
  struct {
    uint16_t size, type, name;
  } head{};
  for (; table.size() > sizeof(head); table.remove_prefix(head.size)) {
    std::memcpy(&head, table.data(), sizeof(head));
    if (head.size <= sizeof(head) || head.size > table.size()) break;
    const std::string strings =
        dos::upper_case(table.substr(sizeof(head), head.size - sizeof(head)));
    const std::string type_text = strings.substr(0, strings.find('\0'));
    const std::string rest = strings.substr(std::min(type_text.size() + 1, strings.size()));
    const std::string name_text = rest.substr(0, rest.find('\0'));
    const std::string type_number = fmt::format("#{}", head.type & ~ne::numbered_resource);
    const std::string name_number = fmt::format("#{}", head.name & ~ne::numbered_resource);
    if (type == (type_text.empty() ? type_number : type_text) &&
        name == (name_text.empty() ? name_number : name_text)) {
      return find_spelled(file, type_number, name_number);
    }
  }
  return nullptr;
}

}  // namespace

const NeFile::Resource* find_resource(const NeFile& file, std::string_view type,
                                      std::string_view name) {
  if (const auto* found = find_spelled(file, type, name)) return found;
  const auto table = std::ranges::find(file.resources, "#15", &NeFile::Resource::type);
  if (table == file.resources.end()) return nullptr;
  return find_by_name_table(file, file.data_of(*table), type, name);
}

const NeFile::Resource* find_resource(const NeFile& file, uint16_t handle) {
  const auto found = std::ranges::find(file.resources, handle, &NeFile::Resource::handle);
  return found != file.resources.end() ? &*found : nullptr;
}

std::string resource_name(const abi::Text& name) {
  const std::optional<uint16_t> number = number_in(name);
  return number ? fmt::format("#{}", *number & ~ne::numbered_resource)
                : dos::upper_case(name.text());
}

}  // namespace dosx::krnl16
