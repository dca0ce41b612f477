#include "dosx/dpmi/shared/directory.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <mutex>
#include <stdexcept>
#include <vector>

namespace dosx::dpmi {
namespace {

[[noreturn]] void reject_foreign_table() {
  throw std::runtime_error(
      "its table is damaged, or was made by another version of dosx; end its other processes");
}

size_t size_in_region(const SharedBlock& block) { return size_t{block.page_count} * page_size; }

std::optional<uint32_t> first_gap(std::vector<SharedBlock> blocks, uint32_t page_count) {
  std::ranges::sort(blocks, {}, &SharedBlock::first_page);
  uint32_t start = 0;
  for (const SharedBlock& block : blocks) {
    if (block.first_page >= start + page_count) break;
    start = std::max(start, block.first_page + block.page_count);
  }
  if (start + page_count > SharedTable::page_count) return std::nullopt;
  return start;
}

}  // namespace

SharedDirectory::SharedDirectory(const std::string& group)
    : region_(group.empty() ? platform::make_private_region(shared_region_size)
                            : platform::open_shared_region(group, shared_region_size)),
      table_(reinterpret_cast<SharedTable*>(region_->data())) {
  const std::scoped_lock lock(*region_);
  const Seats living = living_among(SharedTable::all_seats);
  if (living == 0) {
    region_->clear(0, shared_page_offset(0));
    table_->format = SharedTable::this_format;
  } else {
    region_->commit(0, shared_page_offset(0));
    if (table_->format != SharedTable::this_format) reject_foreign_table();
    evict_all_but(living);
  }
  if (living == SharedTable::all_seats) {
    throw std::runtime_error(
        fmt::format("it already has {} processes, which is the most", SharedTable::seat_count));
  }
  seat_ = static_cast<unsigned>(std::countr_one(living));
  region_->take_seat(seat_);
  table_->members |= seat_bit(seat_);
}

SharedResult<SharedBlock> SharedDirectory::attach(std::string_view name, uint32_t length,
                                                  uint32_t limit) {
  const std::scoped_lock lock(*region_);
  const Seats members = table_->members;
  if (const Seats living = living_among(members); living != members) evict_all_but(living);
  for (uint32_t index = 0; index < SharedTable::block_count; ++index) {
    SharedTable::Block& candidate = table_->blocks[index];
    const SharedTable::Label& label = candidate.label;
    if (candidate.users == 0 || label.name_size != name.size() ||
        !std::equal(name.begin(), name.end(), label.name.begin())) {
      continue;
    }
    const auto block = locate(index);
    if (!block) reject_foreign_table();
    if (block->bytes != nullptr) {
      region_->commit(shared_page_offset(block->first_page), size_in_region(*block));
    }
    candidate.users |= seat_bit(seat_);
    return *block;
  }
  return create(name, length, limit);
}

SharedResult<SharedBlock> SharedDirectory::create(std::string_view name, uint32_t length,
                                                  uint32_t limit) {
  const uint32_t page_count = shared_pages_for(length);
  std::vector<SharedBlock> existing;
  std::optional<uint32_t> vacant;
  uint64_t total_pages = page_count;
  for (uint32_t index = 0; index < SharedTable::block_count; ++index) {
    if (table_->blocks[index].users == 0) {
      vacant = vacant.value_or(index);
    } else if (const auto block = locate(index)) {
      existing.push_back(*block);
      total_pages += block->page_count;
    }
  }
  if (!vacant) return SharedError::too_many_blocks;
  if (page_count > 0 && total_pages * page_size > limit) return SharedError::over_limit;
  const auto first_page = first_gap(std::move(existing), page_count);
  if (!first_page) return SharedError::no_address_room;

  SharedTable::Block& fresh = table_->blocks[*vacant];
  fresh.label = {{}, static_cast<uint8_t>(name.size()), length, *first_page};
  std::ranges::copy(name, fresh.label.name.begin());
  fresh.holders = 0;
  fresh.next = 0;
  const auto block = locate(*vacant);
  if (!block) reject_foreign_table();
  if (block->bytes != nullptr) {
    region_->clear(shared_page_offset(block->first_page), size_in_region(*block));
  }
  fresh.users = seat_bit(seat_);
  return *block;
}

void SharedDirectory::detach(const SharedBlock& block) {
  std::unique_lock lock(*region_, std::defer_lock);
  try {
    lock.lock();
  } catch (const std::runtime_error&) {
    // Leaving needs no mutex. Only giving the pages back does, and that can be left out.
  }
  const Seats remaining = entry(block.id).users &= ~seat_bit(seat_);
  if (remaining == 0 && block.bytes != nullptr && lock) {
    region_->discard(shared_page_offset(block.first_page), size_in_region(block));
  }
}

bool SharedDirectory::bury_any_of(Seats suspects) {
  if (living_among(suspects) == suspects) return false;
  try {
    // Looks again under the mutex, because a newcomer may have taken the seat.
    const std::scoped_lock lock(*region_);
    evict_all_but(living_among(table_->members | suspects));
    return true;
  } catch (const std::runtime_error&) {
    return false;  // The next poll tries again.
  }
}

Seats SharedDirectory::living_among(Seats seats) const {
  Seats living = 0;
  for (seats &= SharedTable::all_seats; seats != 0; seats &= seats - 1) {
    const auto seat = static_cast<unsigned>(std::countr_zero(seats));
    if (seat == seat_ || region_->is_seat_taken(seat)) living |= seat_bit(seat);
  }
  return living;
}

// The members go last, so that the work is done again if this machine is killed in the middle.
void SharedDirectory::evict_all_but(Seats living) {
  for (SharedTable::Block& block : table_->blocks) {
    block.holders &= living | SharedTable::exclusively;
    block.next &= living;
    block.users &= living;
  }
  for (unsigned seat = 0; seat < SharedTable::seat_count; ++seat) {
    if ((living & seat_bit(seat)) == 0) table_->waits[seat] = SharedTable::Wait{};
  }
  table_->members = living;
}

std::optional<SharedBlock> SharedDirectory::locate(uint32_t index) const {
  SharedTable::Label& label = table_->blocks[index].label;
  const uint32_t length = std::atomic_ref(label.length);
  const uint32_t first_page = std::atomic_ref(label.first_page);
  const uint32_t page_count = shared_pages_for(length);
  if (uint64_t{first_page} + page_count > SharedTable::page_count) return std::nullopt;
  return SharedBlock{SharedBlockId{index}, length, first_page, page_count,
                     length == 0 ? nullptr : region_->data() + shared_page_offset(first_page)};
}

}  // namespace dosx::dpmi
