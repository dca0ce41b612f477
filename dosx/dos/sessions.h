#pragma once

#include <functional>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "dosx/pc/machine.h"

namespace dosx::dos {

// A task switcher numbers its sessions. What ran before it started is outside them all.
enum class SessionId : uint16_t { outside };

// Follows a task switcher, such as that of Windows in standard mode, through the notifications of
// DOS 5 (INT 2Fh function 4B01h). A switcher swaps conventional memory, so programs in different
// sessions have the same addresses, and what the host holds for them has to be swapped too.
class Sessions {
 public:
  struct Observer {
    std::function<void(SessionId left, SessionId entered)> on_switch;
    // The session is not the current one, and its memory is gone.
    std::function<void(SessionId)> on_destroy;
  };

  explicit Sessions(pc::Machine& machine);

  SessionId current() const { return current_; }
  // Whether the memory of what was started in that session is in place.
  bool is_present(SessionId id) const { return id == current_ || id == SessionId::outside; }
  // What function 4B01h hands to the switcher.
  RealPtr callback_info() const { return callback_info_; }

  // For a service that waits. A switcher acts on its hot key only when the program calls DOS or
  // asks the BIOS for a key, so this has the guest ask before it goes on.
  void offer_switch();

  void observe(Observer observer) { observers_.push_back(std::move(observer)); }

  // Gives each session a value of `state` of its own, which starts empty.
  template <typename T>
  void keep_per_session(T& state) {
    const auto suspended = std::make_shared<std::map<SessionId, T>>();
    observe({[&state, suspended](SessionId left, SessionId entered) {
               std::swap(state, (*suspended)[left]);
               std::swap(state, (*suspended)[entered]);
             },
             [suspended](SessionId id) { suspended->erase(id); }});
  }

 private:
  void serve_notification();
  void enter(SessionId id);
  void destroy(SessionId id);

  pc::Machine& machine_;
  RealPtr callback_info_;
  RealPtr poll_keyboard_;
  SessionId current_ = SessionId::outside;
  std::vector<SessionId> live_;
  std::vector<Observer> observers_;
};

}  // namespace dosx::dos
