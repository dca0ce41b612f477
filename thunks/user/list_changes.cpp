#include "thunks/user/list_changes.h"

#include "dosx/platform/programs.h"
#include "thunks/user/message_table.h"
#include "thunks/user/windows.h"

namespace dosx::thunks::user {
namespace {

constexpr auto adding_messages = std::to_array<UINT>(
    {LB_ADDSTRING, LB_INSERTSTRING, LB_DIR, CB_ADDSTRING, CB_INSERTSTRING, CB_DIR});
constexpr auto removing_messages =
    std::to_array<UINT>({LB_DELETESTRING, LB_RESETCONTENT, CB_DELETESTRING, CB_RESETCONTENT});

bool removes_items(UINT number) { return std::ranges::count(removing_messages, number) != 0; }

bool is_about_item_of(const HostMessage& asked, HWND list) {
  if (asked.lparam == 0) return false;
  switch (asked.number) {
    case WM_MEASUREITEM: {
      const auto& item = *pointer_in<MEASUREITEMSTRUCT>(asked.lparam);
      return item.CtlType != ODT_MENU && item.CtlID == static_cast<UINT>(GetDlgCtrlID(list));
    }
    case WM_COMPAREITEM: return pointer_in<COMPAREITEMSTRUCT>(asked.lparam)->hwndItem == list;
    case WM_DELETEITEM: return pointer_in<DELETEITEMSTRUCT>(asked.lparam)->hwndItem == list;
    default: return false;
  }
}

}  // namespace

bool is_risky_change(UINT number) {
  static const bool is_wine = platform::host() == platform::Host::wine;
  return is_wine && (removes_items(number) || std::ranges::count(adding_messages, number) != 0);
}

uint32_t change_list(Kernel& kernel, HWND list, UINT number, const Receiver& receiver,
                     const std::function<uint32_t()>& change) {
  if (std::ranges::any_of(kernel.part<InFlight>().unanswered, [&](const HostMessage& asked) {
        return is_about_item_of(asked, list);
      })) {
    return static_cast<uint32_t>(LB_ERR);
  }
  const bool is_combo = number < LB_ADDSTRING;
  const auto count = [&] {
    return static_cast<uint32_t>(receiver(list, is_combo ? CB_GETCOUNT : LB_GETCOUNT, 0, 0));
  };
  uint32_t most = Windows::get(list, Note::most_items);
  if (removes_items(number)) {
    most = std::max(most, count());
    Windows::set(list, Note::most_items, most);
  }
  const uint32_t result = change();
  if (const uint32_t left = most != 0 ? count() : 0; left < most) {
    receiver(list, is_combo ? CB_INITSTORAGE : LB_INITSTORAGE, most - left, 0);
  }
  return result;
}

}  // namespace dosx::thunks::user
