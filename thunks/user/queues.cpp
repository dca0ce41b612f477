#include "thunks/user/queues.h"

#include "thunks/common/dropped_files.h"
#include "thunks/user/callbacks.h"
#include "thunks/user/hooks.h"
#include "thunks/user/message_table.h"
#include "thunks/user/windows.h"

namespace dosx::thunks::user {
namespace {

constexpr size_t longest_queue = 10'000;
// Of the messages that are not the caller's, so that an endless supply cannot hold it up.
constexpr int most_in_one_look = 64;
constexpr DWORD longest_sleep = 100;

QueuedMessage stamped(const Message& message) {
  POINT cursor{};
  GetCursorPos(&cursor);
  return {message, GetTickCount(), narrow(cursor)};
}

}  // namespace

Queues::Queues(Kernel& kernel) : kernel_(kernel) {
  kernel.tasks.observe_end([this](const krnl16::Task& task) { queues_.erase(task.serial); });
}

bool Queues::passes(const Filter& filter, const Message& message) const {
  HWND window = kernel_.part<Handles>().widen<HWND>(message.window);
  return (filter.window == nullptr || filter.window == window ||
          IsChild(filter.window, window) != 0) &&
         ((filter.first == 0 && filter.last == 0) ||
          (message.number >= filter.first && message.number <= filter.last));
}

void Queues::hand_over(const MSG& message, const std::optional<QueuedMessage>& narrowed,
                       krnl16::Task* owner) {
  Queue* queue = owner != nullptr ? &queues_[owner->serial] : nullptr;
  // Win32 repeats WM_PAINT until it has been served.
  if (narrowed && queue != nullptr && queue->is_reading && kernel_.tasks.pins == 0 &&
      message.message != WM_PAINT && queue->sorted.size() < longest_queue) {
    queue->sorted.push_back(*narrowed);
    krnl16::Tasks::post_event(*owner);
    return;
  }
  TranslateMessage(&message);
  DispatchMessageA(&message);
}

std::optional<QueuedMessage> Queues::take_from_host(const Filter& filter, bool removes) {
  const auto host_number = [](uint16_t number) {
    const std::optional<MessageRow> row = row_for_guest(number, Control::none);
    return row ? row->host : number;
  };
  UINT first = host_number(filter.first);
  UINT last = host_number(filter.last);
  if (first > last) std::tie(first, last) = std::pair<UINT, UINT>(filter.first, filter.last);
  auto& windows = kernel_.part<Windows>();
  for (int i = 0; i < most_in_one_look; ++i) {
    MSG message{};
    const bool is_there =
        PeekMessageA(&message, filter.window, first, last, removes ? PM_REMOVE : PM_NOREMOVE) != 0;
    kernel_.part<Callbacks>().resume();
    if (!is_there) break;
    if (message.message == WM_DROPFILES) {
      // Its list can be taken only once.
      if (!removes) PeekMessageA(&message, message.hwnd, WM_DROPFILES, WM_DROPFILES, PM_REMOVE);
      post({kernel_.part<Handles>().narrow(message.hwnd), WM_DROPFILES,
            word_of(take_dropped_files(kernel_, message.wParam))});
      break;
    }
    const std::optional<QueuedMessage> narrowed = narrow_posted(kernel_, message);
    krnl16::Task* owner = message.message == WM_TIMER
                              ? windows.timer_owner(message.hwnd, message.wParam)
                              : windows.owner_of(message.hwnd);
    if (narrowed && owner == &kernel_.tasks.current()) return narrowed;
    if (!removes &&
        PeekMessageA(&message, message.hwnd, message.message, message.message, PM_REMOVE) == 0)
      break;
    hand_over(message, narrowed, owner);
    // The keyboard's state belongs to the message, so its owner goes first.
    if (kernel_.tasks.may_switch() || !own().sorted.empty()) break;
  }
  return std::nullopt;
}

std::optional<QueuedMessage> Queues::take(const Filter& filter, bool removes) {
  std::optional<QueuedMessage> message;
  std::deque<QueuedMessage>& sorted = own().sorted;
  const auto found = std::ranges::find_if(
      sorted, [&](const QueuedMessage& each) { return passes(filter, each.message); });
  if (found != sorted.end()) {
    message = *found;
    if (removes) sorted.erase(found);
  } else if (const std::optional<uint16_t> code = own().quit_code;
             code && filter.window == nullptr) {
    message = stamped({0, WM_QUIT, *code});
    if (removes) own().quit_code.reset();
  } else {
    message = take_from_host(filter, removes);
  }
  if (message) kernel_.part<Hooks>().show_message(WH_GETMESSAGE, HC_ACTION, *message);
  return message;
}

void Queues::while_reading(const std::function<void()>& rest) {
  own().is_reading = true;
  rest();
  own().is_reading = false;
}

std::optional<QueuedMessage> Queues::peek(const Filter& filter, uint16_t flags) {
  const std::optional<QueuedMessage> message = take(filter, (flags & PM_REMOVE) != 0);
  if (message) {
    kernel_.machine.note_work();
  } else if ((flags & PM_NOYIELD) != 0) {
    kernel_.machine.note_poll();
  } else {
    while_reading([&] { kernel_.tasks.yield(); });
  }
  return message;
}

QueuedMessage Queues::wait(const Filter& filter, uint16_t flags) {
  for (;;) {
    if (kernel_.tasks.may_switch()) while_reading([&] { kernel_.tasks.yield(); });
    if (const auto message = take(filter, (flags & PM_REMOVE) != 0)) return *message;
    const size_t sorted = own().sorted.size();
    kernel_.part<Callbacks>().keep_time();
    if (kernel_.tasks.may_switch()) {
      while_reading([&] { kernel_.tasks.step_aside(); });
    } else if (const bool takes_all = filter.window == nullptr && filter.last == 0;
               sorted == 0 || !takes_all) {
      MsgWaitForMultipleObjectsEx(0, nullptr, longest_sleep, QS_ALLINPUT,
                                  takes_all ? MWMO_INPUTAVAILABLE : 0);
    }
  }
}

bool Queues::post(const Message& message) {
  auto& windows = kernel_.part<Windows>();
  if (message.window == 0) return post_to_task(kernel_.tasks.current(), message);
  if (message.window == UINT16_MAX) {
    for (HWND each : windows.top_level()) {
      post({kernel_.part<Handles>().narrow(each), message.number, message.wparam, message.lparam});
    }
    return true;
  }
  HWND window = kernel_.part<Handles>().widen<HWND>(message.window);
  krnl16::Task* owner = windows.owner_of(window);
  const std::optional<MSG> host = widen_posted(kernel_, {message});
  if (!host || message.number == WM_QUIT) return owner != nullptr && post_to_task(*owner, message);
  if (owner == nullptr && (window == nullptr || message.number >= WM_USER)) return false;
  if (owner != nullptr && owner != &kernel_.tasks.current()) krnl16::Tasks::post_event(*owner);
  return PostMessageA(host->hwnd, host->message, host->wParam, host->lParam) != 0;
}

bool Queues::post_to_task(krnl16::Task& task, const Message& message) {
  std::deque<QueuedMessage>& sorted = queues_[task.serial].sorted;
  if (sorted.size() == longest_queue) return false;
  sorted.push_back(stamped(message));
  if (&task != &kernel_.tasks.current()) krnl16::Tasks::post_event(task);
  return true;
}

}  // namespace dosx::thunks::user
