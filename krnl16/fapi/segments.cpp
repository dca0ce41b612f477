#include "krnl16/fapi/segments.h"

namespace dosx::krnl16::fapi {

Segments::Segments(Kernel& kernel) : kernel_(kernel) {
  kernel.tasks.observe_end([this](Task& task) {
    for (Segment& segment : segments_) {
      for (View& view : segment.views) view.references.erase(task.serial);
    }
    drop_unreferenced();
  });
}

Segments::Found Segments::find(Selector selector) {
  for (Segment& segment : segments_) {
    for (View& view : segment.views) {
      if (view.selector.value == (selector.value | dpmi::client_ring)) return {&segment, &view};
    }
  }
  return {};
}

Segments::Found Segments::find_held(Selector selector) {
  const Found found = find(selector);
  return found.view != nullptr && found.view->references.contains(caller()) ? found : Found{};
}

// Of the caller's: one that it has a reference to, or a data segment of a module.
Block* Segments::data_block(Selector selector) {
  Block* block = kernel_.heap.find(selector);
  if (block == nullptr || block->use != Block::Use::data) return nullptr;
  return block->segment_number != 0 || find_held(selector).view != nullptr ? block : nullptr;
}

Segments::Result<Selector> Segments::allocate(uint32_t size, uint16_t flags, uint32_t tiles) {
  if ((flags & ~(givable | gettable | discardable)) != 0) return Status::invalid_parameter;
  if (views_ == most_views) return Status::no_memory;
  const bool is_discardable = (flags & discardable) != 0;
  const Block* block = kernel_.heap.allocate({.size = size,
                                              .discardable = is_discardable,
                                              .is_kernels = true,
                                              .reserved_tiles = tiles,
                                              .locks = is_discardable});
  if (block == nullptr) return Status::no_memory;
  ++views_;
  segments_.push_front({block->selector, {{block->selector, false, {{caller(), 1}}}}, flags});
  return block->selector;
}

Segments::Result<Selector> Segments::allocate_named(uint32_t size, const std::string& name) {
  constexpr std::string_view prefix = "\\SHAREMEM\\";
  if (!name.starts_with(prefix) || name.size() == prefix.size()) return Status::invalid_name;
  if (std::ranges::count(segments_, name, &Segment::name) != 0) return Status::already_exists;
  auto selector = allocate(size, 0);
  if (selector) segments_.front().name = name;
  return selector;
}

Segments::Result<Selector> Segments::get_named(const std::string& name) {
  const auto named = std::ranges::find(segments_, name, &Segment::name);
  if (name.empty() || named == segments_.end()) return Status::file_not_found;
  ++named->views.front().references[caller()];
  return named->home;
}

Status Segments::get(Selector selector) {
  const auto [segment, view] = find(selector);
  if (view == nullptr || view->is_code || (segment->flags & gettable) == 0)
    return Status::access_denied;
  view->references.emplace(caller(), 1);
  return Status::ok;
}

Status Segments::give(Selector selector, uint16_t process) {
  const auto [segment, view] = find_held(selector);
  if (view == nullptr || view->is_code || (segment->flags & givable) == 0)
    return Status::access_denied;
  const Task* recipient = kernel_.tasks.find(uint32_t{process});
  if (recipient == nullptr) return Status::invalid_process;
  view->references.emplace(recipient->serial, 1);
  return Status::ok;
}

Status Segments::resize(Selector selector, uint32_t size) {
  Block* block = data_block(selector);
  if (block == nullptr) return Status::access_denied;
  if (size > block->reserved_tiles * abi::segment_span) return Status::invalid_parameter;
  const auto segment = std::ranges::find(segments_, block->selector, &Segment::home);
  const bool is_shared = segment != segments_.end() &&
                         (!segment->name.empty() || (segment->flags & (givable | gettable)) != 0);
  if (is_shared && size < block->size) return Status::access_denied;
  const bool was_discarded = block->is_discarded();
  if (!kernel_.heap.resize(*block, size)) return Status::no_memory;
  if (was_discarded) block->locks = 1;
  if (segment == segments_.end()) return Status::ok;
  for (const View& view : segment->views) {
    if (view.is_code)
      kernel_.selectors.set(view.selector, dpmi::code_descriptor(block->base, size - 1));
  }
  return Status::ok;
}

Segments::Result<Selector> Segments::code_alias(Selector selector) {
  const Block* block = data_block(selector);
  if (block == nullptr || block->tiles != 1) return Status::access_denied;
  auto segment = std::ranges::find(segments_, block->selector, &Segment::home);
  // OS/2 aliases only a segment that is private and stays in memory.
  if (segment != segments_.end() && (segment->flags != 0 || !segment->name.empty())) {
    return Status::access_denied;
  }
  if (views_ == most_views) return Status::no_memory;
  const Selector alias = kernel_.selectors.alias(selector, true);
  if (alias.is_null()) return Status::no_memory;
  if (segment == segments_.end()) {
    segment = segments_.insert(segment, {.home = block->selector, .is_programs = true});
  }
  ++views_;
  segment->views.push_back({alias, true, {{caller(), 1}}});
  return alias;
}

Status Segments::lock(Selector selector) {
  Block* block = data_block(selector);
  Segment* segment = find_held(selector).segment;
  if (block == nullptr) return Status::access_denied;
  if (block->is_discarded()) return Status::discarded;
  if (segment == nullptr || block->locks == UINT8_MAX) return Status::ok;
  ++block->locks;
  ++segment->locks;
  return Status::ok;
}

Status Segments::unlock(Selector selector) {
  Block* block = data_block(selector);
  if (block == nullptr) return Status::access_denied;
  if (block->locks == 0) return Status::not_locked;
  --block->locks;
  Segment* segment = find_held(selector).segment;
  if (segment != nullptr && segment->locks != 0) --segment->locks;
  return Status::ok;
}

Status Segments::free(Selector selector) {
  const auto [segment, view] = find_held(selector);
  if (view == nullptr) return Status::access_denied;
  if (segment->locks != 0) return Status::locked;
  const bool frees_all = kernel_.settings.free_seg == config::FamilyMode::dos &&
                         !segment->is_programs && segment->views.size() > 1;
  if (frees_all) {
    for (View& each : segment->views) each.references.clear();
  } else if (--view->references[caller()] == 0) {
    view->references.erase(caller());
  }
  drop_unreferenced();
  return Status::ok;
}

void Segments::drop_unreferenced() {
  segments_.remove_if([&](Segment& segment) {
    bool loses_home = false;
    views_ -= std::erase_if(segment.views, [&](const View& view) {
      if (!view.references.empty()) return false;
      loses_home = loses_home || view.selector == segment.home;
      if (view.selector != segment.home) kernel_.selectors.free(view.selector);
      return true;
    });
    if (Block* block = loses_home ? kernel_.heap.find(segment.home) : nullptr) {
      if (segment.views.empty()) {
        kernel_.heap.free(*block);
      } else {
        block->use = Block::Use::code;
        segment.home = segment.views.front().selector;
        kernel_.heap.hand_over(*block, segment.home, 1);
      }
    }
    return segment.views.empty();
  });
}

}  // namespace dosx::krnl16::fapi
