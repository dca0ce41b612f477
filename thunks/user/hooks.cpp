#include "thunks/user/hooks.h"

#include "thunks/user/callbacks.h"
#include "thunks/user/exports.h"
#include "thunks/user/stack_space.h"
#include "thunks/user/windows.h"

namespace dosx::thunks::user {
namespace {

constexpr size_t most_hooks = 256;

struct MouseHook16 {
  Point16 point;
  uint16_t window, hit_test;
  uint32_t extra;
};
static_assert(sizeof(MouseHook16) == 12);

struct CreateHook16 {
  Far creation;
  uint16_t insert_after = 0;
};
static_assert(sizeof(CreateHook16) == 6);

HWND window_in_event(int16_t type, int16_t code, UINT wparam, LPARAM lparam) {
  switch (type) {
    case WH_MSGFILTER: return std::bit_cast<MSG*>(lparam)->hwnd;
    case WH_CALLWNDPROC: return std::bit_cast<CWPSTRUCT*>(lparam)->hwnd;
    case WH_MOUSE: return std::bit_cast<MOUSEHOOKSTRUCT*>(lparam)->hwnd;
    case WH_CBT:
      if (code == HCBT_SYSCOMMAND || code == HCBT_KEYSKIPPED) return nullptr;
      return static_cast<HWND>(ULongToHandle(wparam));
    default: return nullptr;
  }
}

}  // namespace

Hooks::Hooks(Kernel& kernel) : kernel_(kernel) {
  kernel.tasks.observe_end([this](const krnl16::Task& task) {
    std::erase_if(hooks_, [&](const auto& hook) { return hook.second.maker == task.serial; });
  });
}

Hooks::~Hooks() {
  for (const auto& [type, hook] : native_) UnhookWindowsHookEx(hook);
}

uint32_t Hooks::add(int16_t type, Far procedure, krnl16::Handle only) {
  if (type == WH_SYSMSGFILTER) type = WH_MSGFILTER;
  const bool is_native = type == WH_MSGFILTER || type == WH_KEYBOARD || type == WH_MOUSE ||
                         type == WH_CBT || type == WH_CALLWNDPROC;
  if (!is_native && type != WH_GETMESSAGE) {
    kernel_.machine.log.missing("a Windows hook of type " + std::to_string(type));
    return 0;
  }
  if (hooks_.size() == most_hooks) return 0;
  if (is_native && !native_.contains(type)) {
    auto& callbacks = kernel_.part<Callbacks>();
    const HOOKPROC function = callbacks.make_hook(
        [this, type, &callbacks](int code, UINT wparam, LPARAM lparam) -> LRESULT {
          const auto others = [&] { return CallNextHookEx(nullptr, code, wparam, lparam); };
          // One of these tells which task a new window belongs to.
          if (type == WH_CBT && others() != 0) return 1;
          uint16_t result = 0;
          if (code >= 0)
            callbacks.guard([&] { result = low_word(serve(type, narrow(code), wparam, lparam)); });
          return result != 0 || type == WH_CBT ? result : others();
        });
    native_[type] = SetWindowsHookExA(type, function, nullptr, GetCurrentThreadId());
  }
  hooks_[++last_number_] = {type, procedure, only, kernel_.tasks.current().serial};
  return last_number_;
}

uint32_t Hooks::find(int16_t type, Far procedure) const {
  for (const auto& [number, hook] : hooks_) {
    if (hook.procedure == procedure && hook.type == (type == WH_SYSMSGFILTER ? WH_MSGFILTER : type))
      return number;
  }
  return 0;
}

uint32_t Hooks::serve(int16_t type, int16_t code, UINT wparam, LPARAM lparam) {
  if (Windows::is_systems_own(window_in_event(type, code, wparam, lparam))) return 0;
  if (type == WH_MSGFILTER) {
    auto message = narrow_posted(kernel_, *std::bit_cast<MSG*>(lparam));
    return message ? show_message(type, code, *message) : 0;
  }
  if (type == WH_CBT) return serve_window_event(code, wparam, lparam);
  if (type == WH_CALLWNDPROC) {
    const auto& sent = *std::bit_cast<CWPSTRUCT*>(lparam);
    return show(kernel_, {sent.hwnd, sent.message, sent.wParam, sent.lParam},
                std::bind_front(&Hooks::show_sent, this));
  }
  StackSpace stack(kernel_);
  if (type == WH_MOUSE) {
    const auto& mouse = *std::bit_cast<MOUSEHOOKSTRUCT*>(lparam);
    lparam = stack
                 .push(MouseHook16{narrow(mouse.pt), kernel_.part<Handles>().narrow(mouse.hwnd),
                                   low_word(mouse.wHitTestCode),
                                   static_cast<uint32_t>(mouse.dwExtraInfo)})
                 .value();
  }
  return call_below(UINT32_MAX, type, code, low_word(wparam), static_cast<uint32_t>(lparam));
}

uint32_t Hooks::serve_window_event(int16_t code, UINT wparam, LPARAM lparam) {
  auto& handles = kernel_.part<Handles>();
  HWND window = static_cast<HWND>(ULongToHandle(wparam));
  StackSpace stack(kernel_);
  const auto tell = [&](uint32_t detail) {
    return call_below(UINT32_MAX, WH_CBT, code, handles.narrow(window), detail);
  };
  switch (code) {
    case HCBT_CREATEWND: {
      const auto how = reinterpret_cast<LPARAM>(std::bit_cast<CBT_CREATEWNDA*>(lparam)->lpcs);
      return show(kernel_, {window, WM_NCCREATE, 0, how}, [&](const Message& message) {
        StackSpace inner(kernel_);
        return tell(inner.push(CreateHook16{Far::of(message.lparam)}).value());
      });
    }
    case HCBT_ACTIVATE: {
      const auto& how = *std::bit_cast<CBTACTIVATESTRUCT*>(lparam);
      return tell(
          stack.push(std::array{LOWORD(how.fMouse), handles.narrow(how.hWndActive)}).value());
    }
    case HCBT_MOVESIZE: return tell(stack.push(narrow(*std::bit_cast<RECT*>(lparam))).value());
    case HCBT_SETFOCUS: return tell(handles.narrow(std::bit_cast<HWND>(lparam)));
    case HCBT_DESTROYWND:
    case HCBT_MINMAX: return tell(LOWORD(lparam));
    case HCBT_SYSCOMMAND:
    case HCBT_KEYSKIPPED:
      return call_below(UINT32_MAX, WH_CBT, code, low_word(wparam), static_cast<uint32_t>(lparam));
    default: return 0;
  }
}

uint32_t Hooks::show_sent(const Message& message) {
  if (hooks_.empty()) return 0;
  StackSpace stack(kernel_);
  // The hook sees the arguments as they would lie on the stack.
  const Far place = stack.push(std::array{low_word(message.lparam), high_word(message.lparam),
                                          message.wparam, message.number, message.window});
  call_below(UINT32_MAX, WH_CALLWNDPROC, HC_ACTION, TRUE, place.value());
  return 0;
}

uint32_t Hooks::show_message(int16_t type, int16_t code, QueuedMessage& message) {
  if (hooks_.empty()) return 0;
  StackSpace stack(kernel_);
  const Far place = stack.push(message);
  const uint32_t result = call_below(UINT32_MAX, type, code, 0, place.value());
  message = kernel_.at(place).load<QueuedMessage>();
  return result;
}

uint32_t Hooks::call_below(uint32_t number, int16_t type, int16_t code, uint16_t wparam,
                           uint32_t lparam) {
  for (auto next = hooks_.upper_bound(number); next != hooks_.end(); ++next) {
    const Hook hook = next->second;
    if (hook.type != type) continue;
    if (hook.only != krnl16::Handle::none && hook.only != kernel_.tasks.current().handle) continue;
    return kernel_.bridge.call_back(
        hook.procedure, {static_cast<uint16_t>(code), wparam, high_word(lparam), low_word(lparam)});
  }
  return 0;
}

uint32_t Hooks::call_after(uint32_t number, int16_t code, uint16_t wparam, uint32_t lparam) {
  const auto own = hooks_.find(number);
  return own != hooks_.end() ? call_below(number, own->second.type, code, wparam, lparam) : 0;
}

Exports hook_exports() {
  using krnl16::Handle;
  return {
      far_pascal(121, "SetWindowsHook",
                 [](Kernel& k, int16_t type, Far procedure) {
                   return k.part<Hooks>().add(
                       type, procedure,
                       type == WH_MSGFILTER ? k.tasks.current().handle : Handle::none);
                 }),
      far_pascal(123, "CallMsgFilter",
                 [](Hooks& hooks, FarPtr<QueuedMessage> pointer, int16_t code) {
                   QueuedMessage message = pointer.get();
                   return low_word(hooks.show_message(WH_MSGFILTER, code, message));
                 }),
      far_pascal(234, "UnhookWindowsHook",
                 [](Hooks& hooks, int16_t type, Far procedure) {
                   return hooks.remove(hooks.find(type, procedure));
                 }),
      far_pascal(
          235, "DefHookProc",
          [](Hooks& hooks, int16_t code, uint16_t wparam, uint32_t lparam, FarPtr<uint32_t> own) {
            return hooks.call_after(own.get(), code, wparam, lparam);
          }),
      far_pascal(291, "SetWindowsHookEx",
                 [](Hooks& hooks, int16_t type, Far procedure, Handle, Handle task) {
                   return hooks.add(type, procedure, task);
                 }),
      far_pascal(292, "UnhookWindowsHookEx",
                 [](Hooks& hooks, uint32_t hook) { return hooks.remove(hook); }),
      far_pascal(293, "CallNextHookEx",
                 [](Hooks& hooks, uint32_t own, int16_t code, uint16_t wparam, uint32_t lparam) {
                   return hooks.call_after(own, code, wparam, lparam);
                 }),
  };
}

}  // namespace dosx::thunks::user
