#pragma once

#include "dosx/dpmi/shared/directory.h"
#include "dosx/dpmi/shared/types.h"

namespace dosx::dpmi {

// Serialization between the machines of a group; nesting is not its concern. Without contention it
// makes no system call, and no call waits for another machine's turn on the processor.
//
// A free block goes to whoever asks first. Strict turns would cost two busy machines a poll's delay
// for every acquisition, so a waiter claims the next turn only once it has been overtaken.
class SharedLocks {
 public:
  // A machine that has claimed a turn may be suspended, and must not stop the rest for good.
  static constexpr uint32_t patience_in_polls = 1024;

  explicit SharedLocks(SharedDirectory& directory);

  SharedResult<void> try_acquire(SharedBlockId block, Serialization kind);
  // Turns an exclusive hold into a shared one.
  void downgrade(SharedBlockId block);
  void release(SharedBlockId block);

  SharedWait begin_wait(SharedBlockId block, Serialization kind) const;
  SharedResult<void> poll(SharedWait& wait);
  void end_wait(const SharedWait& wait);

 private:
  bool defers(SharedWait& wait);
  void publish(const SharedWait& wait);
  void retract();
  Seats deadlocked_seats() const;

  SharedDirectory& directory_;
  Seats own_;
  SharedTable::Wait published_{};
};

}  // namespace dosx::dpmi
