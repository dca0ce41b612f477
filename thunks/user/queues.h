#pragma once

#include <deque>

#include "thunks/user/messages.h"

namespace dosx::thunks::user {

// All tasks share one Win32 thread and its queue. Whichever task reads it sorts the messages out.
class Queues {
 public:
  struct Filter {
    HWND window = nullptr;
    uint16_t first = 0, last = 0;
  };

  explicit Queues(Kernel& kernel);

  // Lets other tasks run if there is nothing, unless `flags` has PM_NOYIELD.
  std::optional<QueuedMessage> peek(const Filter& filter, uint16_t flags);
  // The host sleeps until there is a message.
  QueuedMessage wait(const Filter& filter, uint16_t flags);

  bool post(const Message& message);
  bool post_to_task(krnl16::Task& task, const Message& message);
  void post_quit(uint16_t code) { own().quit_code = code; }

 private:
  struct Queue {
    std::deque<QueuedMessage> sorted;
    std::optional<uint16_t> quit_code;
    bool is_reading = false;
  };

  Queue& own() { return queues_[kernel_.tasks.current().serial]; }
  bool passes(const Filter& filter, const Message& message) const;
  std::optional<QueuedMessage> take(const Filter& filter, bool removes);
  std::optional<QueuedMessage> take_from_host(const Filter& filter, bool removes);
  void hand_over(const MSG& message, const std::optional<QueuedMessage>& narrowed,
                 krnl16::Task* owner);
  void while_reading(const std::function<void()>& rest);

  Kernel& kernel_;
  std::map<uint32_t, Queue> queues_;  // By the task's serial number.
};

}  // namespace dosx::thunks::user
