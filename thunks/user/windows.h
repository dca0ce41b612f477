#pragma once

#include "thunks/common/handles.h"
#include "thunks/user/control_remains.h"

namespace dosx::thunks::user {

// What is kept with a Win32 window, and goes with it.
enum class Note : uint8_t {
  task,
  instance,
  is_dialog,
  edit_handle,
  host_class,
  birth,
  is_dying,
  most_items
};

// Stands for the instance's module. Win32 tells classes apart by the high word. It would look for a
// PE header there if the low word were zero, and for a data file if a low bit were set.
HINSTANCE host_instance(Kernel& kernel, krnl16::Handle instance);
inline krnl16::Handle module_of(HINSTANCE instance) { return krnl16::Handle{HIWORD(instance)}; }

// For Win32's enumerations: appends to the std::vector<HWND> at `list`.
BOOL CALLBACK collect_window(HWND window, LPARAM list);

// Which task each window, class and timer belongs to. They go when it ends.
class Windows {
 public:
  // What WM_CREATE finds behind lpCreateParams.
  struct Creation {
    CLIENTCREATESTRUCT mdi_client{};
    uint32_t guest_parameter = 0;
  };
  struct Class {
    std::string name;
    HINSTANCE module;
    std::string menu;
    Far menu_name;
  };

  struct DialogMenu {
    HMENU handle = nullptr;
    bool needs_room = false;  // In Windows 3.1 a template has to leave room for its class's menu.
  };

  explicit Windows(Kernel& kernel);
  ~Windows();
  Windows(const Windows&) = delete;
  Windows& operator=(const Windows&) = delete;

  static uint32_t get(HWND window, Note note);
  static void set(HWND window, Note note, uint32_t value);

  // One that Windows has made for itself on this thread. Its messages are not for the guest.
  static bool is_systems_own(HWND window);
  // Null for such a window, and for one of another process.
  krnl16::Task* owner_of(HWND window) const;
  krnl16::Handle instance_of(HWND window) const;
  // The top-level windows of all tasks, from the front.
  std::vector<HWND> top_level() const;

  // The module's own, or else any of that name.
  const Class* find_class(std::string_view name, HINSTANCE module) const;

  // Gives the window next_dialog_menu, if there is one.
  void attach_dialog_menu(HWND window);

  void note_timer(HWND window, UINT_PTR id);
  void forget_timer(UINT_PTR id) { free_timers_.erase(id); }
  krnl16::Task* timer_owner(HWND window, UINT_PTR id) const;

  // Of the windows that are made next.
  krnl16::Handle new_instance{};
  const Creation* creation = nullptr;
  DialogMenu next_dialog_menu;
  std::map<std::pair<ATOM, HINSTANCE>, Class> classes;
  ControlRemains remains;

 private:
  void adopt(HWND window, const CREATESTRUCTA& how);
  LRESULT give_icon(HWND window, UINT number, WPARAM wparam, LPARAM lparam);
  void clear_away(const krnl16::Task& task);

  Kernel& kernel_;
  HHOOK hook_ = nullptr;
  WNDPROC icon_giver_ = nullptr;
  std::map<UINT_PTR, uint32_t> free_timers_;  // Those with no window.
};

}  // namespace dosx::thunks::user
