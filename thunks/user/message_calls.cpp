#include "thunks/common/forward.h"
#include "thunks/user/exports.h"
#include "thunks/user/procedures.h"
#include "thunks/user/queues.h"
#include "thunks/user/windows.h"

namespace dosx::thunks::user {
namespace {

using MessagePtr = FarPtr<QueuedMessage>;

// Gives 0 for a message that Win32 does not know.
template <typename Function>
uint16_t with_posted(Kernel& kernel, const MessagePtr& message, Function function) {
  std::optional<MSG> host = widen_posted(kernel, message.get());
  return host && function(&*host) != 0 ? 1 : 0;
}

uint32_t dispatch_message(Kernel& kernel, MessagePtr pointer) {
  const QueuedMessage queued = pointer.get();
  const Message message = queued.message;
  if (message.number == WM_TIMER && message.lparam != 0) {
    return call_procedure(kernel, Far::of(message.lparam),
                          {message.window, WM_TIMER, message.wparam, GetTickCount()});
  }
  if (message.number == WM_PAINT) return with_posted(kernel, pointer, DispatchMessageA);
  return message.window != 0 ? send(kernel, message, Route::posted) : 0;
}

uint16_t set_timer(Kernel& kernel, HWND window, uint16_t id, uint16_t period, Far procedure) {
  // No timer of Windows 3.1 is faster than the PC's, and programs that ask for 1 ms count on that.
  constexpr uint16_t tick = 55;
  const UINT_PTR made = SetTimer(window, window != nullptr ? id : 0, std::max(period, tick),
                                 kernel.part<Procedures>().timer_procedure(procedure));
  kernel.part<Windows>().note_timer(window, made);
  return static_cast<uint16_t>(made);
}

bool kill_timer(Windows& windows, HWND window, uint16_t id) {
  if (window == nullptr) windows.forget_timer(id);
  return KillTimer(window, id) != 0;
}

uint32_t def_frame_proc(Kernel& kernel, uint16_t frame, HWND client, uint16_t number,
                        uint16_t wparam, uint32_t lparam) {
  return pass_on(kernel, {frame, number, wparam, lparam}, Control::none,
                 [&](HWND window, UINT message, WPARAM first, LPARAM second) {
                   return DefFrameProcA(window, client, message, first, second);
                 });
}

}  // namespace

Exports message_exports() {
  using Word = uint16_t;
  return {
      far_pascal(6, "PostQuitMessage", [](Queues& queues, Word code) { queues.post_quit(code); }),
      far_pascal(10, "SetTimer", set_timer),
      far_pascal(12, "KillTimer", kill_timer),
      far_pascal(90, "IsDialogMessage",
                 [](Kernel& k, HWND dialog, MessagePtr message) {
                   return with_posted(k, message, std::bind_front(IsDialogMessageA, dialog));
                 }),
      far_pascal(101, "SendDlgItemMessage",
                 [](Kernel& k, HWND dialog, int16_t id, Word number, Word wparam, uint32_t lparam) {
                   return send(k, {k.part<Handles>().narrow(GetDlgItem(dialog, id)), number, wparam,
                                   lparam});
                 }),
      far_pascal(107, "DefWindowProc",
                 [](Kernel& k, Message m) { return pass_on(k, m, Control::none, DefWindowProcA); }),
      far_pascal(108, "GetMessage",
                 [](Queues& queues, MessagePtr out, HWND window, Word first, Word last) {
                   const QueuedMessage queued = queues.wait({window, first, last}, PM_REMOVE);
                   out.set(queued);
                   return queued.message.number != WM_QUIT;
                 }),
      far_pascal(
          109, "PeekMessage",
          [](Queues& queues, MessagePtr out, HWND window, Word first, Word last, Word flags) {
            const auto queued = queues.peek({window, first, last}, flags);
            if (queued) out.set(*queued);
            return queued.has_value();
          }),
      far_pascal(110, "PostMessage",
                 [](Queues& queues, Message message) { return queues.post(message); }),
      far_pascal(111, "SendMessage", [](Kernel& k, Message message) { return send(k, message); }),
      far_pascal(112, "WaitMessage", [](Queues& queues) { queues.wait({}, PM_NOREMOVE); }),
      far_pascal(
          113, "TranslateMessage",
          [](Kernel& k, MessagePtr message) { return with_posted(k, message, TranslateMessage); }),
      far_pascal(114, "DispatchMessage", dispatch_message),
      forward(
          115, "ReplyMessage", +[](LONG result) { return ReplyMessage(result); }),
      far_pascal(116, "PostAppMessage",
                 [](Kernel& k, krnl16::Handle handle, Word number, Word wparam, uint32_t lparam) {
                   krnl16::Task* task = k.tasks.find(handle);
                   return task != nullptr &&
                          k.part<Queues>().post_to_task(*task, {0, number, wparam, lparam});
                 }),
      forward(118, "RegisterWindowMessage", RegisterWindowMessageA),
      forward(119, "GetMessagePos", GetMessagePos),
      forward(120, "GetMessageTime", GetMessageTime),
      far_pascal(122, "CallWindowProc",
                 [](Kernel& k, Far procedure, Message message) {
                   return call_procedure(k, procedure, message);
                 }),
      far_pascal(178, "TranslateAccelerator",
                 [](Kernel& k, HWND window, HACCEL table, MessagePtr message) {
                   return with_posted(k, message,
                                      std::bind_front(TranslateAcceleratorA, window, table));
                 }),
      forward(192, "InSendMessage", InSendMessage),
      // A queue grows as it needs to.
      far_pascal(266, "SetMessageQueue", [](Word) { return true; }),
      far_pascal(288, "GetMessageExtraInfo",
                 [] { return static_cast<uint32_t>(GetMessageExtraInfo()); }),
      far_pascal(308, "DefDlgProc",
                 [](Kernel& k, Message m) {
                   return pass_to_class(k, m, HostClass::dialog(), DefDlgProcA);
                 }),
      far_pascal(332, "UserYield", [](Kernel& k) { k.tasks.yield(); }),
      forward(334, "GetQueueStatus", GetQueueStatus),
      forward(335, "GetInputState", GetInputState),
      far_pascal(445, "DefFrameProc", def_frame_proc),
      far_pascal(
          447, "DefMDIChildProc",
          [](Kernel& k, Message m) { return pass_on(k, m, Control::none, DefMDIChildProcA); }),
      far_pascal(451, "TranslateMDISysAccel",
                 [](Kernel& k, HWND client, MessagePtr message) {
                   return with_posted(k, message, std::bind_front(TranslateMDISysAccel, client));
                 }),
  };
}

}  // namespace dosx::thunks::user
