#include "thunks/common/forward.h"
#include "thunks/user/exports.h"
#include "thunks/user/names.h"

namespace dosx::thunks::user {
namespace {

// The last three arguments of AppendMenu and its like.
class MenuItem {
 public:
  MenuItem(Handles& handles, uint16_t item_flags, uint16_t item_id, const Text& content)
      : flags(item_flags), id(item_id) {
    if ((flags & MF_POPUP) != 0) id = reinterpret_cast<UINT_PTR>(handles.widen<HMENU>(item_id));
    if ((flags & MF_BITMAP) != 0) {
      data_ = reinterpret_cast<UINT_PTR>(handles.widen<HBITMAP>(content.address().offset));
    } else if ((flags & MF_OWNERDRAW) != 0) {
      data_ = content.address().value();
    } else if ((flags & MF_SEPARATOR) != 0 || content.is_null()) {
      flags |= MF_SEPARATOR;
    } else {
      text_ = content.text();
    }
  }

  const char* content() const { return text_ ? text_->c_str() : std::bit_cast<const char*>(data_); }

  UINT flags;
  UINT_PTR id;

 private:
  UINT_PTR data_ = 0;
  std::optional<std::string> text_;
};

// A popup can be named by its handle where a command is wanted.
UINT place_in(Handles& handles, uint16_t place, UINT flags) {
  if (place == UINT16_MAX) return UINT32_MAX;
  HMENU popup = (flags & MF_BYPOSITION) == 0 ? handles.widen<HMENU>(place) : nullptr;
  return popup != nullptr ? HandleToULong(popup) : place;
}

template <BOOL (*change)(HMENU, UINT, UINT, UINT_PTR, LPCSTR)>
bool put_item(Handles& handles, HMENU menu, uint16_t place, uint16_t flags, uint16_t id,
              Text content) {
  const MenuItem item(handles, flags, id, content);
  const bool is_command =
      (flags & MF_BYPOSITION) == 0 && GetMenuState(menu, place, MF_BYCOMMAND) != UINT32_MAX;
  return change(menu, is_command ? place : place_in(handles, place, flags), item.flags, item.id,
                item.content()) != 0;
}

BOOL insert_item(HMENU menu, UINT place, UINT flags, UINT_PTR id, LPCSTR content) {
  return InsertMenuA(menu, place, flags, id, content);
}
BOOL modify_item(HMENU menu, UINT place, UINT flags, UINT_PTR id, LPCSTR content) {
  return ModifyMenuA(menu, place, flags, id, content);
}

bool append_menu(Handles& handles, HMENU menu, uint16_t flags, uint16_t id, Text content) {
  return put_item<insert_item>(handles, menu, UINT16_MAX, flags | MF_BYPOSITION, id, content);
}

// Its verbs share their bits with flags that came later.
bool change_menu(Handles& handles, HMENU menu, uint16_t place, Text content, uint16_t id,
                 uint16_t flags) {
  const auto rest = static_cast<uint16_t>(flags & ~(MF_APPEND | MF_DELETE | MF_CHANGE | MF_REMOVE));
  if ((flags & MF_APPEND) != 0) return append_menu(handles, menu, rest, id, content);
  if ((flags & MF_DELETE) != 0) return DeleteMenu(menu, place, rest) != 0;
  if ((flags & MF_REMOVE) != 0) return RemoveMenu(menu, place, rest | MF_BYPOSITION) != 0;
  return ((flags & MF_CHANGE) != 0 ? put_item<modify_item> : put_item<insert_item>)(handles, menu,
                                                                                    place, rest, id,
                                                                                    content);
}

}  // namespace

Exports menu_exports() {
  using Word = uint16_t;
  return {
      forward(151, "CreateMenu", CreateMenu),
      far_pascal(152, "DestroyMenu",
                 [](Handles& handles, HMENU menu) {
                   const bool is_gone = DestroyMenu(menu) != 0;
                   if (is_gone) handles.forget(menu);
                   return is_gone;
                 }),
      far_pascal(153, "ChangeMenu", change_menu),
      forward(154, "CheckMenuItem", CheckMenuItem),
      forward(155, "EnableMenuItem", EnableMenuItem),
      forward(156, "GetSystemMenu", GetSystemMenu),
      forward(157, "GetMenu", GetMenu),
      forward(158, "SetMenu", SetMenu),
      forward(159, "GetSubMenu", GetSubMenu),
      forward(160, "DrawMenuBar", DrawMenuBar),
      far_pascal(161, "GetMenuString",
                 [](HMENU menu, Word place, Bytes out, Word room, Word flags) {
                   return put_name(out, room, [&](char* text, int size) {
                     return GetMenuStringA(menu, place, text, size, flags);
                   });
                 }),
      forward(162, "HiliteMenuItem", HiliteMenuItem),
      forward(187, "EndMenu", EndMenu),
      forward(250, "GetMenuState", GetMenuState),
      forward(263, "GetMenuItemCount", GetMenuItemCount),
      forward(264, "GetMenuItemID", GetMenuItemID),
      forward(358, "IsMenu", IsMenu),
      far_pascal(410, "InsertMenu", &put_item<insert_item>),
      far_pascal(411, "AppendMenu", append_menu),
      forward(412, "RemoveMenu", RemoveMenu),
      forward(413, "DeleteMenu", DeleteMenu),
      far_pascal(414, "ModifyMenu", &put_item<modify_item>),
      forward(415, "CreatePopupMenu", CreatePopupMenu),
      far_pascal(416, "TrackPopupMenu",
                 [](HMENU menu, Word flags, int16_t x, int16_t y, Word, HWND owner, Far) {
                   constexpr UINT known = TPM_RIGHTBUTTON | TPM_CENTERALIGN | TPM_RIGHTALIGN;
                   return TrackPopupMenu(menu, flags & known, x, y, 0, owner, nullptr) != 0;
                 }),
      forward(417, "GetMenuCheckMarkDimensions", GetMenuCheckMarkDimensions),
      forward(418, "SetMenuItemBitmaps", SetMenuItemBitmaps),
  };
}

}  // namespace dosx::thunks::user
