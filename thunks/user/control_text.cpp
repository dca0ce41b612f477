#include "thunks/user/control_text.h"

#include "krnl16/local_heap.h"
#include "thunks/user/windows.h"

namespace dosx::thunks::user {
namespace {

krnl16::LocalHeap heap_of(Kernel& kernel, HWND edit) {
  return {kernel.machine, kernel.heap, selector_of(kernel.part<Windows>().instance_of(edit))};
}

}  // namespace

std::string window_text(HWND window) {
  std::string text(static_cast<size_t>(std::max(GetWindowTextLengthA(window), 0)) + 1, '\0');
  GetWindowTextA(window, text.data(), static_cast<int>(text.size()));
  text.resize(std::strlen(text.c_str()));
  return text;
}

bool has_strings(HWND list, Control control) {
  LONG style = GetWindowLongA(list, GWL_STYLE);
  // Items in columns cannot vary in height, so the list ignores that style.
  if (control == Control::list && (style & LBS_MULTICOLUMN) != 0) style &= ~LBS_OWNERDRAWVARIABLE;
  return (style & (LBS_OWNERDRAWFIXED | LBS_OWNERDRAWVARIABLE)) == 0 ||
         (style & (control == Control::combo ? CBS_HASSTRINGS : LBS_HASSTRINGS)) != 0;
}

std::optional<std::string> item_text(HWND list, Control control, WPARAM index) {
  const bool is_combo = control == Control::combo;
  const LRESULT length = SendMessageA(list, is_combo ? CB_GETLBTEXTLEN : LB_GETTEXTLEN, index, 0);
  if (length < 0) return std::nullopt;
  // A guest that has subclassed the list could have lied about the length.
  std::string text(std::max<size_t>(static_cast<size_t>(length), abi::segment_span) + 1, '\0');
  SendMessageA(list, is_combo ? CB_GETLBTEXT : LB_GETTEXT, index,
               reinterpret_cast<LPARAM>(text.data()));
  text.resize(has_strings(list, control) ? std::strlen(text.c_str()) : sizeof(uint32_t));
  return text;
}

uint16_t edit_handle(Kernel& kernel, HWND edit) {
  const std::string text = window_text(edit);
  if (text.size() >= UINT16_MAX) return 0;
  const auto size = static_cast<uint16_t>(text.size() + 1);
  krnl16::LocalHeap heap = heap_of(kernel, edit);
  uint16_t handle = low_word(Windows::get(edit, Note::edit_handle));
  if (handle == 0) {
    handle = heap.allocate(krnl16::memory_flag::movable, size);
  } else if (heap.size(handle) < size) {
    handle = heap.reallocate(handle, size, krnl16::memory_flag::movable);
  }
  if (handle == 0) return 0;
  heap.at(heap.lock(handle)).put_text(text);
  heap.unlock(handle);
  Windows::set(edit, Note::edit_handle, handle);
  return handle;
}

void set_edit_handle(Kernel& kernel, HWND edit, uint16_t handle) {
  krnl16::LocalHeap heap = heap_of(kernel, edit);
  const std::string text = heap.at(heap.lock(handle)).text(heap.size(handle));
  heap.unlock(handle);
  Windows::set(edit, Note::edit_handle, handle);
  SetWindowTextA(edit, text.c_str());
}

void refresh_edit_handle(Kernel& kernel, HWND edit) {
  if (Windows::get(edit, Note::edit_handle) != 0) edit_handle(kernel, edit);
}

}  // namespace dosx::thunks::user
