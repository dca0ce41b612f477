#include "thunks/user/windows.h"

#include "krnl16/ansi.h"
#include "thunks/common/late_function.h"
#include "thunks/user/callbacks.h"
#include "thunks/user/host_classes.h"
#include "thunks/user/messages.h"
#include "thunks/user/resources.h"

// It needs <windows.h> before it.
#include <uxtheme.h>

namespace dosx::thunks::user {
namespace {

const char* name_of(Note note) {
  constexpr std::array names{"dosx.task",  "dosx.instance", "dosx.dialog", "dosx.edit",
                             "dosx.class", "dosx.birth",    "dosx.dying",  "dosx.items"};
  return names[static_cast<size_t>(note)];
}

// A ghost would replace the window of a task that computes for a while, and visual styles change
// the sizes of frames and the colours of dialogs.
void ask_for_classic_windows() {
  DisableProcessWindowsGhosting();
  DOSX_LATE("uxtheme.dll", SetThemeAppProperties)(0);
}

}  // namespace

HINSTANCE host_instance(Kernel& kernel, krnl16::Handle instance) {
  const krnl16::ModulePtr module = kernel.modules.find(instance);
  const krnl16::Handle handle = (module ? module : kernel.tasks.current().module)->handle;
  return static_cast<HINSTANCE>(
      ULongToHandle(make_dword(word_of(handle), low_word(word_of(handle) & ~3U))));
}

Windows::Windows(Kernel& kernel) : remains(kernel), kernel_(kernel) {
  ask_for_classic_windows();
  if (GetACP() == CP_UTF8) {
    kernel.machine.log.notice(
        "Windows is set to use UTF-8 for all programs, so Win16 windows show only ASCII text "
        "rightly");
  }
  auto& callbacks = kernel.part<Callbacks>();
  icon_giver_ = callbacks.make_function(std::bind_front(&Windows::give_icon, this));
  const HOOKPROC watch = callbacks.make_hook([this](int code, UINT wparam, LPARAM data) {
    HWND window = static_cast<HWND>(ULongToHandle(wparam));
    if (code == HCBT_CREATEWND && kernel_.tasks.is_running() && has_win16_class(kernel_, window)) {
      adopt(window, *std::bit_cast<CBT_CREATEWNDA*>(data)->lpcs);
    }
    if (code == HCBT_DESTROYWND) remains.expect_death(window);
    return 0;
  });
  hook_ = SetWindowsHookExA(WH_CBT, watch, nullptr, GetCurrentThreadId());
  kernel.tasks.observe_end([this](const krnl16::Task& task) { clear_away(task); });
}

Windows::~Windows() { UnhookWindowsHookEx(hook_); }

uint32_t Windows::get(HWND window, Note note) {
  return HandleToULong(GetPropA(window, name_of(note)));
}

void Windows::set(HWND window, Note note, uint32_t value) {
  if (get(window, note) != value) SetPropA(window, name_of(note), ULongToHandle(value));
}

void Windows::adopt(HWND window, const CREATESTRUCTA& how) {
  const krnl16::Task& task = kernel_.tasks.current();
  const krnl16::ModulePtr module = kernel_.modules.find(module_of(how.hInstance));
  krnl16::Handle instance = module && module->is_library() ? module->instance() : task.instance;
  if (host_instance(kernel_, new_instance) == how.hInstance &&
      new_instance != krnl16::Handle::none) {
    instance = std::exchange(new_instance, krnl16::Handle::none);
  }
  set(window, Note::task, task.serial);
  set(window, Note::birth, kernel_.part<Callbacks>().count());
  set(window, Note::instance, word_of(instance));
  if ((how.style & SS_TYPEMASK) == SS_ICON && control_of(window) == Control::label && module) {
    SetWindowLongPtrA(window, GWLP_WNDPROC, reinterpret_cast<LONG_PTR>(icon_giver_));
  }
}

// A static control looks for its icon in a PE file, so it is handed one while it is made.
LRESULT Windows::give_icon(HWND window, UINT number, WPARAM wparam, LPARAM lparam) {
  const auto own = static_cast<LONG_PTR>(GetClassLongPtrA(window, GCLP_WNDPROC));
  const auto procedure = std::bit_cast<WNDPROC>(own);
  if (number != WM_NCCREATE && number != WM_CREATE) {
    return CallWindowProcA(procedure, window, number, wparam, lparam);
  }
  CREATESTRUCTA how = *std::bit_cast<CREATESTRUCTA*>(lparam);
  const std::string name = IS_INTRESOURCE(how.lpszName) ? "" : krnl16::ansi_upper(how.lpszName);
  how.lpszName = "";
  how.hInstance = nullptr;
  const LRESULT result =
      CallWindowProcA(procedure, window, number, wparam, reinterpret_cast<LPARAM>(&how));
  if (number == WM_NCCREATE) return result;
  SetWindowLongPtrA(window, GWLP_WNDPROC, own);
  auto& pictures = kernel_.part<Pictures>();
  HICON icon = pictures.load(instance_of(window), name, true);
  if (icon == nullptr) icon = pictures.load(krnl16::Handle::none, name, true);
  SendMessageA(window, STM_SETICON, reinterpret_cast<WPARAM>(icon), 0);
  return result;
}

krnl16::Task* Windows::owner_of(HWND window) const {
  if (GetWindowThreadProcessId(window, nullptr) != GetCurrentThreadId()) return nullptr;
  return kernel_.tasks.find(get(window, Note::task));
}

bool Windows::is_systems_own(HWND window) {
  return GetWindowThreadProcessId(window, nullptr) == GetCurrentThreadId() &&
         get(window, Note::task) == 0;
}

krnl16::Handle Windows::instance_of(HWND window) const {
  return krnl16::Handle{owner_of(window) != nullptr ? low_word(get(window, Note::instance))
                                                    : uint16_t{0}};
}

std::vector<HWND> Windows::top_level() const {
  std::vector<HWND> all;
  EnumThreadWindows(GetCurrentThreadId(), collect_window, reinterpret_cast<LPARAM>(&all));
  std::erase_if(all, [&](HWND window) { return owner_of(window) == nullptr; });
  return all;
}

const Windows::Class* Windows::find_class(std::string_view name, HINSTANCE module) const {
  const Class* found = nullptr;
  for (const auto& [key, each] : classes) {
    if (krnl16::ansi_upper(each.name) != krnl16::ansi_upper(name)) continue;
    if (found == nullptr || each.module == module) found = &each;
  }
  return found;
}

void Windows::attach_dialog_menu(HWND window) {
  const DialogMenu menu = std::exchange(next_dialog_menu, {});
  if (menu.handle == nullptr) return;
  // Its procedure must not hear of a change of size before it has been created.
  const LONG_PTR own =
      SetWindowLongPtrA(window, GWLP_WNDPROC, reinterpret_cast<LONG_PTR>(&DefWindowProcA));
  SetMenu(window, menu.handle);
  RECT frame{};
  GetWindowRect(window, &frame);
  SetWindowPos(window, nullptr, 0, 0, frame.right - frame.left,
               frame.bottom - frame.top + (menu.needs_room ? GetSystemMetrics(SM_CYMENU) : 0),
               SWP_NOMOVE | SWP_NOZORDER | SWP_NOACTIVATE);
  SetWindowLongPtrA(window, GWLP_WNDPROC, own);
}

void Windows::note_timer(HWND window, UINT_PTR id) {
  if (window == nullptr && id != 0) free_timers_[id] = kernel_.tasks.current().serial;
}

krnl16::Task* Windows::timer_owner(HWND window, UINT_PTR id) const {
  if (window != nullptr) return owner_of(window);
  const auto found = free_timers_.find(id);
  return found != free_timers_.end() ? kernel_.tasks.find(found->second) : nullptr;
}

void Windows::clear_away(const krnl16::Task& task) {
  for (HWND window : top_level()) {
    if (owner_of(window) == &task) DestroyWindow(window);
  }
  std::erase_if(free_timers_, [&](const auto& timer) {
    return timer.second == task.serial && KillTimer(nullptr, timer.first) != 0;
  });
  std::erase_if(classes, [&](const auto& entry) {
    const Class& each = entry.second;
    const krnl16::ModulePtr module = kernel_.modules.find(module_of(each.module));
    const bool is_last = !module || (kernel_.tasks.count_users(module) == 1 &&
                                     std::ranges::count(needed_by(task.module), module) != 0);
    return is_last && UnregisterClassA(each.name.c_str(), each.module) != 0;
  });
  kernel_.part<Callbacks>().resume();
}

BOOL CALLBACK collect_window(HWND window, LPARAM list) {
  std::bit_cast<std::vector<HWND>*>(list)->push_back(window);
  return TRUE;
}

}  // namespace dosx::thunks::user
