#pragma once

#include "thunks/user/messages.h"

namespace dosx::thunks::user {

// The guest's hook chains. They see this process only, whatever they ask for.
class Hooks {
 public:
  explicit Hooks(Kernel& kernel);
  ~Hooks();
  Hooks(const Hooks&) = delete;
  Hooks& operator=(const Hooks&) = delete;

  // Gives the hook's number, or 0. `only` is a task, or none for all.
  uint32_t add(int16_t type, Far procedure, krnl16::Handle only);
  bool remove(uint32_t number) { return hooks_.erase(number) != 0; }
  uint32_t find(int16_t type, Far procedure) const;

  uint32_t call_after(uint32_t number, int16_t code, uint16_t wparam, uint32_t lparam);
  // The hooks may change the message.
  uint32_t show_message(int16_t type, int16_t code, QueuedMessage& message);
  // Gives 0, since they cannot stop it.
  uint32_t show_sent(const Message& message);

 private:
  struct Hook {
    int16_t type;
    Far procedure;
    krnl16::Handle only;
    uint32_t maker;
  };

  uint32_t call_below(uint32_t number, int16_t type, int16_t code, uint16_t wparam,
                      uint32_t lparam);
  uint32_t serve(int16_t type, int16_t code, UINT wparam, LPARAM lparam);
  uint32_t serve_window_event(int16_t code, UINT wparam, LPARAM lparam);

  Kernel& kernel_;
  std::map<uint32_t, Hook, std::greater<>> hooks_;  // The newest first.
  std::map<int16_t, HHOOK> native_;
  uint32_t last_number_ = 0;
};

}  // namespace dosx::thunks::user
