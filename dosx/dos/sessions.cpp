#include "dosx/dos/sessions.h"

#include <bit>

#include "dosx/pc/call.h"

namespace dosx::dos {
namespace {

using namespace cpu::names;

struct CallbackInfo {
  RealPtr next;
  RealPtr notify;
  RealPtr reserved;
  RealPtr api_list;
};
static_assert(sizeof(CallbackInfo) == 0x10);

enum class Notification : uint8_t { suspend = 2, activate, active, create, destroy, switcher_exit };

constexpr std::array<std::string_view, 8> notification_names{
    "switcher starts", "query suspend",  "suspend session", "activate session",
    "session active",  "create session", "destroy session", "switcher exits"};

constexpr size_t most_sessions = 64;

}  // namespace

Sessions::Sessions(pc::Machine& machine) : machine_(machine) {
  const RealPtr notify = machine.stubs.add_host_call([this] { serve_notification(); });
  machine.stubs.add_code({0xCB});  // retf
  const CallbackInfo info{.notify = notify, .api_list = machine.stubs.add_code({0, 0})};
  callback_info_ = machine.stubs.add_code(std::bit_cast<std::array<uint8_t, sizeof(info)>>(info));
  poll_keyboard_ = machine.stubs.add_code({
      0x9C, 0x50,  // pushf; push ax
      0xB4, 0x11,  // mov ah, 11h
      0xCD, 0x16,  // int 16h
      0x58, 0x9D,  // pop ax; popf
      0xCB,        // retf
  });
}

void Sessions::offer_switch() {
  if (current_ != SessionId::outside) machine_.call_far(poll_keyboard_);
}

void Sessions::serve_notification() {
  if (machine_.cpu.mode() != cpu::Mode::real) throw cpu::Fault{cpu::Exception::invalid_opcode};
  pc::Call call(machine_, pc::Channel::dos);
  const uint16_t function = call.get(ax);
  if (function >= notification_names.size()) return call.set(ax, 0);
  call.name(0x2F, 0x4B01, notification_names[function]);
  const SessionId id{call.get(bx)};
  bool agrees = true;
  switch (static_cast<Notification>(function)) {
    // From here until the next activation, the switcher has other things in the session's memory.
    case Notification::suspend: enter(SessionId::outside); break;
    case Notification::activate:
    case Notification::active: enter(id); break;
    case Notification::create: agrees = live_.size() < most_sessions; break;
    case Notification::destroy: destroy(id); break;
    case Notification::switcher_exit:
      while (!live_.empty()) destroy(live_.back());
      break;
  }
  call.set(ax, agrees ? 0 : 1);
}

void Sessions::enter(SessionId id) {
  if (id == current_) return;
  if (id != SessionId::outside && std::ranges::count(live_, id) == 0) {
    if (live_.size() == most_sessions) return;
    live_.push_back(id);
  }
  const SessionId left = std::exchange(current_, id);
  for (const Observer& observer : observers_) observer.on_switch(left, id);
}

void Sessions::destroy(SessionId id) {
  if (std::erase(live_, id) == 0) return;
  if (id == current_) enter(SessionId::outside);
  for (const Observer& observer : observers_) observer.on_destroy(id);
}

}  // namespace dosx::dos
