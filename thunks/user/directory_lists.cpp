#include "thunks/user/directory_lists.h"

#include "dosx/dos/tables.h"
#include "krnl16/ansi.h"
#include "thunks/user/control_text.h"
#include "thunks/user/exports.h"

namespace dosx::thunks::user {
namespace {

constexpr uint16_t attribute_bits = 0x37;

std::vector<std::string> matching_names(Kernel& kernel, uint16_t kinds, std::string_view pattern) {
  krnl16::DosCalls& dos = kernel.dos;
  const abi::Registers old = dos.ask({.ax = 0x2F00});
  const Far own = dos.scratch().address();
  dos.ask({.ax = 0x1A00, .dx = own.offset, .ds = own.selector.value});
  std::vector<std::string> names;
  for (auto found = dos.call({.ax = 0x4E00, .cx = low_word(kinds & attribute_bits)},
                             krnl16::to_oem(pattern));
       found; found = dos.call({.ax = 0x4F00})) {
    const auto data = dos.scratch().load<dos::FindData>();
    const std::string name = krnl16::ansi_lower(
        krnl16::to_ansi((dos.scratch() + offsetof(dos::FindData, name)).text(data.name.size())));
    if (name == "." ||
        ((kinds & DDL_EXCLUSIVE) != 0 && (data.attributes & kinds & attribute_bits) == 0))
      continue;
    names.push_back((data.attributes & DDL_DIRECTORY) != 0 ? '[' + name + ']' : name);
  }
  dos.ask({.ax = 0x1A00, .dx = old.bx, .ds = old.es});
  return names;
}

template <Control control>
bool fill_from_directory(Kernel& kernel, HWND dialog, Text path, int16_t list_id, int16_t label_id,
                         uint16_t kinds) {
  std::string pattern = path.or_empty();
  const bool has_wildcards = pattern.find_first_of("*?") != std::string::npos;
  // With none, it is all a folder's name.
  const size_t split = has_wildcards ? pattern.find_last_of("\\/:") + 1 : pattern.size();
  std::string folder = krnl16::to_oem(pattern.substr(0, split));
  pattern = has_wildcards ? pattern.substr(split) : "*.*";
  const bool has_drive = folder.size() >= 2 && folder[1] == ':';
  const size_t root = has_drive ? 2 : 0;
  if (folder.size() > root + 1 && (folder.back() == '\\' || folder.back() == '/'))
    folder.pop_back();
  if (folder.size() > root && !kernel.dos.call({.ax = 0x3B00}, folder)) return false;
  if (has_drive)
    kernel.dos.ask({.ax = 0x0E00, .dx = static_cast<uint8_t>(krnl16::ansi_upper(folder[0]) - 'A')});

  if (HWND list = list_id != 0 ? GetDlgItem(dialog, list_id) : nullptr) {
    SendMessageA(list, control == Control::combo ? CB_RESETCONTENT : LB_RESETCONTENT, 0, 0);
    constexpr uint16_t places = DDL_DIRECTORY | DDL_DRIVES;
    if ((kinds & DDL_EXCLUSIVE) == 0 || (kinds & attribute_bits & ~places) != 0) {
      list_directory(kernel, list, control, kinds & ~places, pattern);
    }
    if ((kinds & places) != 0)
      list_directory(kernel, list, control, (kinds & places) | DDL_EXCLUSIVE, "*.*");
  }
  if (label_id != 0) {
    SetDlgItemTextA(dialog, label_id,
                    krnl16::ansi_lower(krnl16::to_ansi(kernel.dos.current_directory())).c_str());
  }
  if (has_wildcards) path.put_text(krnl16::ansi_upper(pattern));
  return true;
}

// True for a folder or a drive.
template <Control control>
bool take_selection(HWND dialog, Bytes out, uint16_t room, int16_t id) {
  HWND list = GetDlgItem(dialog, id);
  const LRESULT index =
      SendMessageA(list, control == Control::combo ? CB_GETCURSEL : LB_GETCURSEL, 0, 0);
  std::string name = item_text(list, control, static_cast<WPARAM>(index)).value_or("");
  const bool is_place = name.size() > 2 && name.front() == '[';
  if (is_place) {
    name = name[1] == '-' ? std::string{name[2], ':'} : name.substr(1, name.size() - 2) + '\\';
  } else if (!name.empty() && name.find('.') == std::string::npos) {
    name += '.';
  }
  out.put_text(name, room);
  return is_place;
}

template <Control control>
bool take_whole_selection(HWND dialog, Bytes out, int16_t id) {
  return take_selection<control>(dialog, out, UINT16_MAX, id);
}

}  // namespace

uint32_t list_directory(Kernel& kernel, HWND list, Control control, uint16_t kinds,
                        std::string_view pattern) {
  std::vector<std::string> names = matching_names(kernel, kinds, pattern);
  for (char drive = 'a'; (kinds & DDL_DRIVES) != 0 && drive <= 'z'; ++drive) {
    if (kernel.dos.directory_of(static_cast<uint8_t>(drive - 'a' + 1)))
      names.push_back({'[', '-', drive, '-', ']'});
  }
  LRESULT last = LB_ERR;
  for (const std::string& name : names) {
    last = SendMessageA(list, control == Control::combo ? CB_ADDSTRING : LB_ADDSTRING, 0,
                        reinterpret_cast<LPARAM>(name.c_str()));
  }
  return static_cast<uint32_t>(last);
}

Exports directory_exports() {
  return {
      far_pascal(99, "DlgDirSelect", &take_whole_selection<Control::list>),
      far_pascal(100, "DlgDirList", &fill_from_directory<Control::list>),
      far_pascal(194, "DlgDirSelectComboBox", &take_whole_selection<Control::combo>),
      far_pascal(195, "DlgDirListComboBox", &fill_from_directory<Control::combo>),
      far_pascal(422, "DlgDirSelectEx", &take_selection<Control::list>),
      far_pascal(423, "DlgDirSelectComboBoxEx", &take_selection<Control::combo>),
  };
}

}  // namespace dosx::thunks::user
