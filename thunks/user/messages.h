#pragma once

#include "thunks/common/geometry.h"
#include "thunks/common/handles.h"

namespace dosx::thunks::user {

#pragma pack(push, 1)

struct Message {
  uint16_t window = 0;
  uint16_t number = 0;
  uint16_t wparam = 0;
  uint32_t lparam = 0;

  bool operator==(const Message&) const = default;
};

// The guest's MSG.
struct QueuedMessage {
  Message message;
  uint32_t time = 0;
  Point16 point;
};
static_assert(sizeof(QueuedMessage) == 18);

#pragma pack(pop)

struct HostMessage {
  HWND window = nullptr;
  UINT number = 0;
  WPARAM wparam = 0;
  LPARAM lparam = 0;
};

// In Windows 3.1 the messages of every control count from WM_USER, so their meaning depends on
// this.
enum class Control : uint8_t { none, button, edit, list, combo, label };
Control control_named(std::string_view class_name);
Control control_of(HWND window);

// Calls a 16-bit procedure with a message of Win32's.
LRESULT deliver(Kernel& kernel, Far procedure, const HostMessage& message, bool is_dialog);
// Lets an onlooker see such a message, if Windows 3.1 has it.
using Callee = std::function<uint32_t(const Message&)>;
uint32_t show(Kernel& kernel, const HostMessage& message, const Callee& callee);
uint32_t call_procedure(Kernel& kernel, Far procedure, const Message& message);

// Hands a message of the guest's to Win32. One that Windows 3.1 does not have goes nowhere, since
// Win32 could take its parameters for pointers.
using Receiver = std::function<LRESULT(HWND, UINT, WPARAM, LPARAM)>;
uint32_t pass_on(Kernel& kernel, const Message& message, Control control, const Receiver& receiver);
// SendMessage, or DispatchMessage, which hooks do not see.
enum class Route : uint8_t { sent, posted };
uint32_t send(Kernel& kernel, const Message& message, Route route = Route::sent);

// For queues, which hold no messages that point at anything.
std::optional<QueuedMessage> narrow_posted(Kernel& kernel, const MSG& message);
std::optional<MSG> widen_posted(Kernel& kernel, const QueuedMessage& message);

}  // namespace dosx::thunks::user

// The four arguments of a window procedure.
template <>
struct dosx::abi::Wire<dosx::thunks::user::Message> {
  static constexpr uint16_t size = sizeof(thunks::user::Message);
  static thunks::user::Message take(auto& /*context*/, Frame& frame) {
    return {frame.take_word(), frame.take_word(), frame.take_word(), frame.take_dword()};
  }
};
