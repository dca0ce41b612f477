// VER: the version resources of NE files.

#include "dosx/abi/plain_bytes.h"
#include "dosx/dos/names.h"
#include "krnl16/ansi.h"
#include "krnl16/api/exports.h"
#include "krnl16/kernel.h"

namespace dosx::krnl16::api {
namespace {

using abi::Bytes;
using abi::Far;
using abi::FarPtr;
using abi::Text;

// A name follows, then the value, then the children, each on a multiple of four.
struct VersionNode {
  uint16_t size, value_size;
};

constexpr uint32_t aligned_to_four(size_t offset) {
  return static_cast<uint32_t>(offset + 3) & ~3U;
}

std::string version_resource(Kernel& kernel, const Text& name) {
  const auto found = kernel.search.find(to_oem(name.text()), kernel.tasks.current().module->path);
  if (!found) return {};
  const auto file = NeFile::read(found->host_path);
  if (!file) return {};
  for (const NeFile::Resource& resource : file->resources) {
    if (resource.type != "#16") continue;
    const std::string_view bytes = file->data_of(resource);
    return std::string(bytes.substr(0, abi::from_bytes<VersionNode>(bytes).size));
  }
  return {};
}

bool query_value(Bytes block, Text path, FarPtr<Far> value, FarPtr<uint16_t> size) {
  const auto name_at = [&](uint32_t node) { return (block + node + sizeof(VersionNode)).text(); };
  const auto value_at = [&](uint32_t node) {
    return aligned_to_four(node + sizeof(VersionNode) + name_at(node).size() + 1);
  };
  const auto head_at = [&](uint32_t node) { return (block + node).load<VersionNode>(); };
  uint32_t node = 0;
  for (const std::string& name : dos::split_path(ansi_upper(path.text()), "\\")) {
    const uint32_t end = node + head_at(node).size;
    for (node = aligned_to_four(value_at(node) + head_at(node).value_size);;
         node = aligned_to_four(node + head_at(node).size)) {
      if (node + sizeof(VersionNode) >= end || head_at(node).size == 0) return false;
      if (ansi_upper(name_at(node)) == name) break;
    }
  }
  value.set(block.address() + value_at(node));
  size.set(head_at(node).value_size);
  return true;
}

}  // namespace

Exports version_exports() {
  return {
      far_pascal(6, "GetFileVersionInfoSize",
                 [](Kernel& k, Text file, FarPtr<uint32_t> handle) {
                   if (!handle.is_null()) handle.set(0);
                   return static_cast<uint32_t>(version_resource(k, file).size());
                 }),
      far_pascal(7, "GetFileVersionInfo",
                 [](Kernel& k, Text file, uint32_t /*handle*/, uint32_t room, Bytes to) {
                   const std::string bytes = version_resource(k, file);
                   to.write(bytes.substr(0, room));
                   return !bytes.empty();
                 }),
      far_pascal(11, "VerQueryValue", query_value),
  };
}

}  // namespace dosx::krnl16::api
