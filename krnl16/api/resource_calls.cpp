#include "krnl16/api/exports.h"
#include "krnl16/kernel.h"
#include "krnl16/resources.h"

namespace dosx::krnl16::api {
namespace {

struct NamedResource {
  ModulePtr module;
  const NeFile::Resource* resource = nullptr;
};

NamedResource resource_at(Kernel& kernel, Handle instance, uint16_t handle) {
  const ModulePtr module = kernel.modules.find(instance);
  return {module, module ? find_resource(module->file, handle) : nullptr};
}

NamedResource resource_in(Kernel& kernel, Handle block) {
  const ModulePtr module = kernel.modules.find(block);
  if (!module) return {};
  for (const auto& [handle, loaded] : module->resources) {
    if (selector_of(loaded.block) == selector_of(block))
      return {module, find_resource(module->file, handle)};
  }
  return {};
}

Block* allocate_resource(Kernel& kernel, const NamedResource& named, uint32_t size) {
  const uint16_t flags = named.resource->flags;
  return kernel.heap.allocate(
      {.size = granules(std::max(size, 1U)),
       .owner = named.module->handle,
       .movable = (flags & (ne::Segment::movable | ne::Segment::discardable)) != 0,
       .discardable = (flags & ne::Segment::discardable) != 0});
}

bool read_resource(Kernel& kernel, const NamedResource& named, Block& block) {
  if (!kernel.heap.resize(block, granules(std::max(named.resource->size, 1U)))) return false;
  const std::string_view data = named.module->file.data_of(*named.resource);
  kernel.machine.memory.write_bytes(block.base,
                                    {reinterpret_cast<const uint8_t*>(data.data()), data.size()});
  return true;
}

Handle load_resource(Kernel& kernel, Handle instance, uint16_t handle) {
  const NamedResource named = resource_at(kernel, instance, handle);
  if (named.resource == nullptr) return Handle::none;
  Module::LoadedResource& loaded = named.module->resources[handle];
  Block* block = kernel.heap.find(loaded.block);
  // Programs free resources with GlobalFree too.
  const bool is_gone =
      block == nullptr || block->resource != handle || block->owner != named.module->handle;
  if (is_gone) {
    block = allocate_resource(kernel, named, named.resource->size);
    if (block == nullptr) return Handle::none;
    block->resource = handle;
    loaded = {block->handle()};
  }
  if ((is_gone || block->is_discarded()) && !read_resource(kernel, named, *block))
    return Handle::none;
  ++loaded.uses;
  return loaded.block = block->handle();
}

abi::Far lock_resource(Kernel& kernel, Handle handle) {
  Block* block = kernel.heap.find(handle);
  if (block == nullptr) return {};
  if (block->is_discarded()) {
    const NamedResource named = resource_in(kernel, handle);
    if (named.resource == nullptr || !read_resource(kernel, named, *block)) return {};
  }
  if (block->discardable && block->locks < UINT8_MAX) ++block->locks;
  return {0, block->selector};
}

Handle free_resource(Kernel& kernel, Handle handle) {
  Block* block = kernel.heap.find(handle);
  if (block == nullptr || block->is_kernels) return handle;
  if (const NamedResource named = resource_in(kernel, handle); named.resource != nullptr) {
    uint16_t& uses = named.module->resources[named.resource->handle].uses;
    if (uses != 0 && --uses != 0) return handle;
    // One that can be discarded stays until its memory is needed.
    if (block->discardable) return Handle::none;
    named.module->resources.erase(named.resource->handle);
  }
  kernel.heap.free(*block);
  return Handle::none;
}

uint16_t access_resource(Kernel& kernel, Handle instance, uint16_t handle) {
  const NamedResource named = resource_at(kernel, instance, handle);
  if (named.resource == nullptr) return UINT16_MAX;
  const auto file = kernel.dos.open(named.module->path, open_mode::read | open_mode::deny_none);
  return file && kernel.dos.seek(*file, named.resource->start, seek_origin::start) ? *file
                                                                                   : UINT16_MAX;
}

Handle alloc_resource(Kernel& kernel, Handle instance, uint16_t handle, uint32_t size) {
  const NamedResource named = resource_at(kernel, instance, handle);
  if (named.resource == nullptr) return Handle::none;
  const Block* block = allocate_resource(kernel, named, size != 0 ? size : named.resource->size);
  return block != nullptr ? block->handle() : Handle::none;
}

Handle direct_res_alloc(Kernel& kernel, Handle instance, uint16_t /*type*/, uint16_t size) {
  const ModulePtr module = kernel.modules.find(instance);
  if (!module) return Handle::none;
  const Block* block =
      kernel.heap.allocate({.size = granules(size), .owner = module->handle, .movable = true});
  return block != nullptr ? block->handle() : Handle::none;
}

}  // namespace

Exports resource_exports() {
  return {
      far_pascal(60, "FindResource",
                 [](Kernel& k, Handle instance, abi::Text name, abi::Text type) -> uint16_t {
                   const ModulePtr module = k.modules.find(instance);
                   if (!module) return 0;
                   const auto* found =
                       find_resource(module->file, resource_name(type), resource_name(name));
                   return found != nullptr ? found->handle : 0;
                 }),
      far_pascal(61, "LoadResource", load_resource),
      far_pascal(62, "LockResource", lock_resource),
      far_pascal(63, "FreeResource", free_resource),
      far_pascal(64, "AccessResource", access_resource),
      far_pascal(65, "SizeofResource",
                 [](Kernel& k, Handle instance, uint16_t handle) {
                   const NamedResource named = resource_at(k, instance, handle);
                   return named.resource != nullptr ? named.resource->size : 0;
                 }),
      far_pascal(66, "AllocResource", alloc_resource),
      far_pascal(168, "DirectResAlloc", direct_res_alloc),
  };
}

}  // namespace dosx::krnl16::api
