#include "dosx/dpmi/shared/group.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "config/text.h"
#include "dosx/dpmi/shared/directory.h"
#include "dosx/dpmi/shared/locks.h"

namespace dosx::dpmi {
namespace {

// Each further one comes from an interrupt handler that runs during the wait before it.
constexpr size_t most_pending_requests = 256;

static_assert(SharedGroup::longest_name == sizeof(SharedTable::Label::name));

}  // namespace

SharedGroup::SharedGroup(std::string name, uint32_t limit)
    : name_(std::move(name)), limit_(limit) {}

// The others would clear up after this machine as after a killed one, but not until they look.
SharedGroup::~SharedGroup() {
  for (const Pending& pending : pending_) locks_->end_wait(pending.wait);
  for (const auto& [id, use] : uses_) {
    locks_->release(id);
    directory_->detach(use.block);
  }
}

SharedResult<SharedBlock> SharedGroup::attach(std::string_view name, uint32_t length) {
  if (name.size() > longest_name) return SharedError::name_too_long;
  for (auto& [id, use] : uses_) {
    if (use.name != name) continue;
    if (use.count == std::numeric_limits<uint32_t>::max()) return SharedError::too_many_blocks;
    ++use.count;
    return use.block;
  }
  try {
    if (!directory_) {
      directory_ = std::make_unique<SharedDirectory>(name_);
      locks_ = std::make_unique<SharedLocks>(*directory_);
    }
    const SharedResult<SharedBlock> block = directory_->attach(name, length, limit_);
    if (block && !uses_.emplace(block->id, Use{std::string(name), *block, 1}).second) {
      throw std::runtime_error("its table is damaged; end its processes");
    }
    return block;
  } catch (const std::runtime_error& error) {
    problem_ = fmt::format("shared memory{}: {}",
                           name_.empty() ? "" : " group " + config::in_quotes(name_), error.what());
    return SharedError::group_unavailable;
  }
}

SharedResult<uint32_t> SharedGroup::detach(SharedBlockId block) {
  Use* use = use_of(block);
  if (use == nullptr) return SharedError::unknown_block;
  if (--use->count > 0) return use->count;
  for (Pending& pending : pending_) {
    if (pending.wait.block != block) continue;
    pending.cancelled = true;
    locks_->end_wait(pending.wait);
  }
  locks_->release(block);
  directory_->detach(use->block);
  uses_.erase(block);
  return 0U;
}

SharedResult<void> SharedGroup::try_serialize(SharedBlockId block, Serialization kind) {
  Use* use = use_of(block);
  if (use == nullptr) return SharedError::unknown_block;
  return serialize(*use, kind, nullptr);
}

SharedResult<void> SharedGroup::release(SharedBlockId block, Serialization kind) {
  Use* use = use_of(block);
  if (use == nullptr) return SharedError::unknown_block;
  if (use->depth(kind) == 0) return SharedError::not_held;
  if (--use->depth(kind) > 0 || use->exclusive > 0) return {};
  if (use->shared > 0) {
    locks_->downgrade(block);
  } else {
    locks_->release(block);
  }
  return {};
}

SharedResult<SharedRequestId> SharedGroup::request(SharedBlockId block, Serialization kind) {
  if (use_of(block) == nullptr) return SharedError::unknown_block;
  if (pending_.size() == most_pending_requests) return SharedError::count_overflow;
  pending_.push_back({SharedRequestId{++requests_made_}, locks_->begin_wait(block, kind)});
  return pending_.back().id;
}

SharedResult<void> SharedGroup::try_serialize(SharedRequestId request) {
  const auto pending = std::ranges::find(pending_, request, &Pending::id);
  if (pending == pending_.end()) return SharedError::cancelled;
  SharedWait& wait = pending->wait;
  const SharedResult<void> result = pending->cancelled
                                        ? SharedError::cancelled
                                        : serialize(uses_.at(wait.block), wait.kind, &wait);
  if (result || !is_contended(result.error())) abandon(request);
  return result;
}

SharedResult<void> SharedGroup::cancel(SharedBlockId block, Serialization kind) {
  if (use_of(block) == nullptr) return SharedError::unknown_block;
  const auto newest = std::find_if(pending_.rbegin(), pending_.rend(), [&](const Pending& pending) {
    return !pending.cancelled && pending.wait.block == block && pending.wait.kind == kind;
  });
  if (newest == pending_.rend()) return SharedError::not_held;
  newest->cancelled = true;
  locks_->end_wait(newest->wait);
  return {};
}

void SharedGroup::abandon(SharedRequestId request) {
  const auto pending = std::ranges::find(pending_, request, &Pending::id);
  if (pending == pending_.end()) return;
  locks_->end_wait(pending->wait);
  pending_.erase(pending);
}

SharedGroup::Use* SharedGroup::use_of(SharedBlockId block) {
  const auto found = uses_.find(block);
  return found == uses_.end() ? nullptr : &found->second;
}

SharedResult<void> SharedGroup::serialize(Use& use, Serialization kind, SharedWait* wait) {
  if (use.depth(kind) == deepest_nesting) return SharedError::count_overflow;
  if (use.exclusive == 0 && use.depth(kind) == 0) {
    const auto result =
        wait != nullptr ? locks_->poll(*wait) : locks_->try_acquire(use.block.id, kind);
    if (!result) return result;
  }
  ++use.depth(kind);
  return {};
}

}  // namespace dosx::dpmi
