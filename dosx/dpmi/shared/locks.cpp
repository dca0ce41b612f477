#include "dosx/dpmi/shared/locks.h"

#include <array>

namespace dosx::dpmi {
namespace {

// The other machines whose hold stands in the way of a request.
Seats blockers(uint64_t holders, bool exclusive, Seats requester) {
  const bool conflicts = exclusive || (holders & SharedTable::exclusively) != 0;
  return conflicts ? holders & SharedTable::all_seats & ~requester : 0;
}

}  // namespace

SharedLocks::SharedLocks(SharedDirectory& directory)
    : directory_(directory), own_(seat_bit(directory.seat())) {}

SharedResult<void> SharedLocks::try_acquire(SharedBlockId block, Serialization kind) {
  SharedTable::Block& entry = directory_.entry(block);
  const bool exclusive = kind == Serialization::exclusive;
  for (;;) {
    uint64_t holders = entry.holders;
    if (const Seats others = blockers(holders, exclusive, own_); others != 0) {
      if (directory_.bury_any_of(others)) continue;
      return (holders & SharedTable::exclusively) != 0 ? SharedError::held_exclusively
                                                       : SharedError::held_shared;
    }
    const uint64_t wanted =
        own_ | (exclusive ? SharedTable::exclusively : holders & SharedTable::all_seats);
    if (entry.holders.compare_exchange_strong(holders, wanted)) break;
  }
  ++entry.grants;
  return {};
}

// An interrupt handler may let go while its client waits, which can undo a deadlock. The next poll
// publishes the wait anew.
void SharedLocks::downgrade(SharedBlockId block) {
  retract();
  directory_.entry(block).holders &= SharedTable::all_seats;
}

void SharedLocks::release(SharedBlockId block) {
  retract();
  directory_.entry(block).holders &= ~own_;
}

SharedWait SharedLocks::begin_wait(SharedBlockId block, Serialization kind) const {
  return {block, kind, static_cast<uint32_t>(directory_.entry(block).grants)};
}

SharedResult<void> SharedLocks::poll(SharedWait& wait) {
  if (defers(wait)) return SharedError::held_exclusively;
  const SharedResult<void> result = try_acquire(wait.block, wait.kind);
  if (result) return result;
  SharedTable::Block& entry = directory_.entry(wait.block);
  if (static_cast<uint32_t>(entry.grants) != wait.grants_at_start) {
    Seats nobody = 0;
    entry.next.compare_exchange_strong(nobody, own_);
  }
  publish(wait);
  const Seats stuck = deadlocked_seats();
  if (stuck != 0 && !directory_.bury_any_of(stuck)) return SharedError::deadlock;
  return result;
}

void SharedLocks::end_wait(const SharedWait& wait) {
  retract();
  directory_.entry(wait.block).next &= ~own_;
}

bool SharedLocks::defers(SharedWait& wait) {
  SharedTable::Block& entry = directory_.entry(wait.block);
  Seats next = entry.next;
  if ((next & ~own_) == 0) return false;
  // Where the request has to wait anyway it must be seen waiting, and a holder must get on.
  const uint64_t holders = entry.holders;
  if ((holders & own_) != 0 ||
      blockers(holders, wait.kind == Serialization::exclusive, own_) != 0) {
    return false;
  }
  if (++wait.polls_deferred <= patience_in_polls) return true;
  entry.next.compare_exchange_strong(next, 0);
  return false;
}

void SharedLocks::publish(const SharedWait& wait) {
  SharedTable::Wait current{published_.serial, static_cast<uint16_t>(wait.block), true,
                            wait.kind == Serialization::exclusive};
  if (current == published_) return;
  ++current.serial;
  directory_.table().waits[directory_.seat()] = published_ = current;
}

void SharedLocks::retract() {
  if (published_.active == 0) return;
  published_.active = false;
  directory_.table().waits[directory_.seat()] = published_;
}

// All that this machine waits for, directly or not, if that includes itself; otherwise none.
Seats SharedLocks::deadlocked_seats() const {
  const SharedTable& table = directory_.table();
  std::array<SharedTable::Wait, SharedTable::seat_count> waits{};
  std::array<Seats, SharedTable::seat_count> waits_for{};
  // The others keep running. A machine counts only if it was in one and the same wait before and
  // after all the holders were read, because then it let go of nothing in between.
  for (unsigned seat = 0; seat < waits.size(); ++seat) waits[seat] = table.waits[seat];
  for (unsigned seat = 0; seat < waits.size(); ++seat) {
    const SharedTable::Wait wait = waits[seat];
    if (wait.active == 0 || wait.block >= SharedTable::block_count) continue;
    waits_for[seat] =
        blockers(table.blocks[wait.block].holders, wait.exclusive != 0, seat_bit(seat));
  }
  for (unsigned seat = 0; seat < waits.size(); ++seat) {
    if (table.waits[seat].load() != waits[seat]) waits_for[seat] = 0;
  }

  Seats reached = waits_for[directory_.seat()];
  for (Seats before = 0; reached != before;) {
    before = reached;
    for (unsigned seat = 0; seat < waits.size(); ++seat) {
      if ((before & seat_bit(seat)) != 0) reached |= waits_for[seat];
    }
  }
  return (reached & own_) != 0 ? reached : 0;
}

}  // namespace dosx::dpmi
