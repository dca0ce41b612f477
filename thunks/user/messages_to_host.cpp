#include "thunks/common/guest_memory.h"
#include "thunks/user/control_text.h"
#include "thunks/user/directory_lists.h"
#include "thunks/user/hooks.h"
#include "thunks/user/list_changes.h"
#include "thunks/user/message_structures.h"
#include "thunks/user/procedures.h"
#include "thunks/user/windows.h"

namespace dosx::thunks::user {
namespace {

// One message on its way to a Win32 procedure.
class Passage {
 public:
  Passage(Kernel& kernel, const Message& guest, const MessageRow& row, const Receiver& receiver)
      : kernel_(kernel),
        guest_(guest),
        row_(row),
        receiver_(receiver),
        host_(widen_parameters(kernel, row, guest)) {}

  uint32_t run() {
    switch (row_.shape) {
      case Shape::selection: return select();
      case Shape::mdi_get_active: {
        BOOL is_maximized = FALSE;
        const uint32_t child = call(&is_maximized);
        return make_dword(is_maximized != 0 ? 1 : 0, low_word(child));
      }
      case Shape::item_in:
        if (!has_strings(host_.window, row_.control)) return call(LPARAM{guest_.lparam});
        [[fallthrough]];
      case Shape::text_in: return call(Text(data_).or_empty().c_str());
      case Shape::text_out: return text_out();
      case Shape::create: return guest_.number == WM_NCCREATE ? TRUE : 0;
      case Shape::mdi_create: return mdi_create();
      case Shape::calc_size: return calc_size();
      case Shape::rect_in: return call(static_cast<const RECT*>(OptionalRect(data_)));
      case Shape::rect_out: {
        RECT rect{};
        const uint32_t result = call(&rect);
        data_.store(narrow(rect));
        return result;
      }
      case Shape::item_out: return item_out();
      case Shape::line_out: return line_out();
      case Shape::words_in: {
        const auto words = read_array<int16_t>(data_, guest_.wparam);
        host_.wparam = words.size();
        return call(std::vector<int>(words.begin(), words.end()).data());
      }
      case Shape::words_out: return words_out();
      case Shape::directory:
        return list_directory(kernel_, host_.window, row_.control, guest_.wparam, data_.text());
      case Shape::get_handle: return edit_handle(kernel_, host_.window);
      case Shape::set_handle: set_edit_handle(kernel_, host_.window, guest_.wparam); return 0;
      default: break;
    }
    const auto result = with_structure(row_.shape, [&](auto kind) { return structure(kind); });
    return result ? *result : call(host_.lparam);
  }

 private:
  uint32_t call(auto lparam) {
    const LRESULT result =
        receiver_(host_.window, host_.number, host_.wparam, std::bit_cast<LPARAM>(lparam));
    return narrow_value(handles_, row_.result, static_cast<uint64_t>(result));
  }

  uint32_t select() {
    const uint32_t result = call(host_.lparam);
    if (row_.host == EM_SETSEL && guest_.wparam == 0) receiver_(host_.window, EM_SCROLLCARET, 0, 0);
    return result;
  }

  uint32_t text_out() {
    std::string text(guest_.wparam + size_t{1}, '\0');
    const uint32_t result = call(text.data());
    data_.put_text(text.c_str(), guest_.wparam);
    return result;
  }

  uint32_t item_out() {
    std::string text(abi::segment_span + 1, '\0');
    const UINT measure = row_.control == Control::combo ? CB_GETLBTEXTLEN : LB_GETTEXTLEN;
    const LRESULT length = receiver_(host_.window, measure, host_.wparam, 0);
    if (length < 0 || length >= abi::segment_span) return static_cast<uint32_t>(LB_ERR);
    call(text.data());
    if (has_strings(host_.window, row_.control)) return data_.put_text(text.c_str());
    data_.write(text.substr(0, sizeof(uint32_t)));
    return sizeof(uint32_t);
  }

  // The buffer begins with its own size, and the line gets no NUL.
  uint32_t line_out() {
    const auto room = data_.load<uint16_t>();
    std::string line = bytes_of(room) + std::string(room, '\0');
    const uint32_t length = std::min<uint32_t>(call(line.data()), room);
    data_.write(line.substr(0, length));
    return length;
  }

  uint32_t words_out() {
    std::vector<int> items(host_.wparam = guest_.wparam);
    const auto count = static_cast<int32_t>(call(items.data()));
    items.resize(std::min(static_cast<size_t>(std::max(count, 0)), items.size()));
    write_array(data_, std::vector<int16_t>(items.begin(), items.end()));
    return static_cast<uint32_t>(count);
  }

  uint32_t mdi_create() {
    const auto own = data_.load<MdiCreate16>();
    const std::string class_name = kernel_.at(own.class_name).text();
    const std::string title = Text(kernel_.at(own.title)).or_empty();
    HINSTANCE module = host_instance(kernel_, own.instance);
    if (kernel_.part<Windows>().find_class(class_name, module) == nullptr) return 0;
    const MDICREATESTRUCTA how{class_name.c_str(),      title.c_str(),      module,
                               widen_place(own.x),      widen_place(own.y), widen_place(own.width),
                               widen_place(own.height), own.style,          own.parameter};
    return call(&how);
  }

  uint32_t calc_size() {
    WINDOWPOS position{};
    NCCALCSIZE_PARAMS sizes{.lppos = &position};
    auto rects = read_array<Rect16>(data_, guest_.wparam != 0 ? 3 : 1);
    for (size_t i = 0; i < rects.size(); ++i) sizes.rgrc[i] = widen(rects[i]);
    if (guest_.wparam != 0) {
      widen_structure(handles_, kernel_.at(data_.load<CalcSize16>().position).load<Position16>(),
                      position);
    }
    const uint32_t result = call(&sizes);
    for (size_t i = 0; i < rects.size(); ++i) rects[i] = narrow(sizes.rgrc[i]);
    write_array(data_, rects);
    return result;
  }

  template <typename Guest>
  uint32_t structure(Guest /*kind*/) {
    typename Guest::Host native{};
    widen_structure(handles_, data_.load<Guest>(), native);
    const uint32_t result = call(&native);
    if (is_answered_in_place(host_.number)) data_.store(narrow_structure<Guest>(handles_, native));
    return result;
  }

  Kernel& kernel_;
  Handles& handles_ = kernel_.part<Handles>();
  const Message& guest_;
  const MessageRow& row_;
  const Receiver& receiver_;
  HostMessage host_;
  Bytes data_ = kernel_.at(Far::of(guest_.lparam));
};

}  // namespace

uint32_t pass_on(Kernel& kernel, const Message& message, Control control,
                 const Receiver& receiver) {
  const std::optional<MessageRow> row = row_for_guest(message.number, control);
  auto& flights = kernel.part<InFlight>();
  if (const HostMessage* held = flights.original_of(message)) {
    const HostMessage original = *held;
    // A message for a class that is built on a control gets its meaning only here.
    if (!row || row->control == Control::none || row->host == original.number) {
      const LRESULT result =
          receiver(original.window, original.number, original.wparam, original.lparam);
      flights.last_result = result;
      return narrow_value(kernel.part<Handles>(), row ? row->result : Value::plain,
                          static_cast<uint64_t>(result));
    }
  }
  if (!row) return 0;
  const auto pass = [&] { return Passage(kernel, message, *row, receiver).run(); };
  if (!is_risky_change(row->host)) return pass();
  return change_list(kernel, kernel.part<Handles>().widen<HWND>(message.window), row->host,
                     receiver, pass);
}

uint32_t send(Kernel& kernel, const Message& message, Route route) {
  auto& handles = kernel.part<Handles>();
  auto& windows = kernel.part<Windows>();
  HWND window = handles.widen<HWND>(message.window);
  if (window == HWND_BROADCAST) {
    for (HWND each : windows.top_level()) {
      send(kernel, {handles.narrow(each), message.number, message.wparam, message.lparam});
    }
    return TRUE;
  }
  // In another process, the parameters of a private message could be taken for anything.
  if (windows.owner_of(window) == nullptr && message.number >= WM_USER) return 0;
  auto& procedures = kernel.part<Procedures>();
  const auto guest_procedure = [&](int index) {
    return procedures.origin_of(GetWindowLongPtrA(window, index));
  };
  if (guest_procedure(GWLP_WNDPROC).is_null()) {
    const Control control = message.number >= WM_USER ? control_of(window) : Control::none;
    // Win32's own dialogs have private messages that point at things.
    const UINT first_private =
        Windows::get(window, Note::is_dialog) != 0 ? DM_SETDEFID + 1 : WM_USER;
    const bool is_private = message.number >= first_private && message.number < WM_APP;
    if (is_private && control == Control::none && guest_procedure(DWLP_DLGPROC).is_null()) return 0;
    return pass_on(kernel, message, control, SendMessageA);
  }
  uint32_t result = 0;
  procedures.as_owner(window, [&] {
    if (route == Route::sent) kernel.part<Hooks>().show_sent(message);
    // The hook may have subclassed the window.
    const Far procedure = guest_procedure(GWLP_WNDPROC);
    if (!procedure.is_null()) result = call_procedure(kernel, procedure, message);
  });
  return result;
}

}  // namespace dosx::thunks::user
