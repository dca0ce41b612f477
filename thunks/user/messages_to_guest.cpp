#include "dosx/abi/pushed.h"
#include "thunks/common/guest_memory.h"
#include "thunks/user/control_text.h"
#include "thunks/user/message_structures.h"
#include "thunks/user/stack_space.h"
#include "thunks/user/windows.h"

namespace dosx::thunks::user {
namespace {

// One message on its way to a 16-bit procedure.
class Delivery {
 public:
  Delivery(Kernel& kernel, const Callee& callee, const HostMessage& host, const MessageRow& row)
      : kernel_(kernel),
        callee_(callee),
        host_(host),
        row_(row),
        guest_(narrow_parameters(kernel, row, host)) {}

  uint32_t run() {
    if (!row_.has_pointer() || host_.lparam == 0) return call_as_original(guest_.lparam);
    switch (row_.shape) {
      case Shape::item_in:
        if (!has_strings(host_.window, row_.control)) {
          return call_as_original(static_cast<uint32_t>(host_.lparam));
        }
        [[fallthrough]];
      case Shape::text_in: return text_in();
      case Shape::text_out: return text_out();
      case Shape::create: return create();
      case Shape::calc_size: return calc_size();
      default: break;
    }
    const auto result = with_structure(row_.shape, [&](auto kind) { return structure(kind); });
    if (result) return *result;
    // Under Win32's number it means nothing to the guest, which passes it on.
    guest_.number = low_word(host_.number);
    return call_as_original(0);
  }

 private:
  template <typename T>
  T& pointee() const {
    return *std::bit_cast<T*>(host_.lparam);
  }

  uint32_t call(uint32_t lparam) {
    guest_.lparam = lparam;
    const abi::Pushed flight(kernel_.part<InFlight>().unanswered, host_);
    return callee_(guest_);
  }

  uint32_t call_as_original(uint32_t lparam) {
    guest_.lparam = lparam;
    const abi::Pushed flight(kernel_.part<InFlight>().messages, {guest_, host_});
    return call(lparam);
  }

  uint32_t text_in() {
    const GuestCopy text(kernel_, std::string(&pointee<char>()) + '\0');
    return call(text.address().value());
  }

  uint32_t text_out() {
    guest_.wparam = static_cast<uint16_t>(std::min<WPARAM>(host_.wparam, INT16_MAX));
    if (guest_.wparam == 0) return 0;
    const GuestCopy room(kernel_, std::string(guest_.wparam, '\0'));
    const uint32_t result = call(room.address().value());
    const std::string text = room.bytes().text(guest_.wparam - 1U);
    std::memcpy(&pointee<char>(), text.c_str(), text.size() + 1);
    return std::min(result & UINT16_MAX, static_cast<uint32_t>(text.size()));
  }

  uint32_t create() {
    const auto& how = pointee<CREATESTRUCTA>();
    const auto& windows = kernel_.part<Windows>();
    const auto push_name = [&](const char* name) {
      return IS_INTRESOURCE(name) ? Far{LOWORD(name)} : stack_.push_text(name);
    };
    Create16 own{
        .instance = windows.instance_of(host_.window),
        .menu = (how.style & WS_CHILD) != 0 ? LOWORD(how.hMenu) : handles_.narrow(how.hMenu),
        .parent = handles_.narrow(how.hwndParent),
        .height = narrow(how.cy),
        .width = narrow(how.cx),
        .y = narrow(how.y),
        .x = narrow(how.x),
        .style = static_cast<uint32_t>(how.style),
        .name = push_name(how.lpszName),
        .class_name = push_name(how.lpszClass),
        .extended_style = how.dwExStyle};
    if (how.lpCreateParams == nullptr) {
      own.parameter = 0;
    } else if (how.lpCreateParams == windows.creation) {
      own.parameter = windows.creation->guest_parameter;
    } else if ((how.dwExStyle & WS_EX_MDICHILD) != 0) {
      const LPARAM parameter = static_cast<MDICREATESTRUCTA*>(how.lpCreateParams)->lParam;
      own.parameter =
          stack_
              .push(MdiCreate16{own.class_name, own.name, own.instance, own.x, own.y, own.width,
                                own.height, own.style, static_cast<uint32_t>(parameter)})
              .value();
    }
    return call_as_original(stack_.push(own).value());
  }

  uint32_t calc_size() {
    auto& sizes = pointee<NCCALCSIZE_PARAMS>();
    const size_t count = host_.wparam != 0 ? 3 : 1;
    CalcSize16 own{};
    for (size_t i = 0; i < count; ++i) own.rects[i] = narrow(sizes.rgrc[i]);
    if (host_.wparam != 0)
      own.position = stack_.push(narrow_structure<Position16>(handles_, *sizes.lppos));
    const Far place = stack_.push(own);
    const uint32_t result = call(place.value());
    own = kernel_.at(place).load<CalcSize16>();
    for (size_t i = 0; i < count; ++i) sizes.rgrc[i] = widen(own.rects[i]);
    return result;
  }

  template <typename Guest>
  uint32_t structure(Guest /*kind*/) {
    auto& native = pointee<typename Guest::Host>();
    const auto before = narrow_structure<Guest>(handles_, native);
    const Far place = stack_.push(before);
    if (!is_answered_in_place(host_.number)) return call_as_original(place.value());
    const uint32_t result = call(place.value());
    const auto after = kernel_.at(place).load<Guest>();
    if (bytes_of(after) != bytes_of(before)) widen_structure(handles_, after, native);
    return result;
  }

  Kernel& kernel_;
  Handles& handles_ = kernel_.part<Handles>();
  StackSpace stack_{kernel_};
  const Callee& callee_;
  const HostMessage& host_;
  const MessageRow& row_;
  Message guest_;
};

}  // namespace

uint32_t call_procedure(Kernel& kernel, Far procedure, const Message& message) {
  return kernel.bridge.call_back(procedure, {message.window, message.number, message.wparam,
                                             high_word(message.lparam), low_word(message.lparam)});
}

uint32_t show(Kernel& kernel, const HostMessage& message, const Callee& callee) {
  const std::optional<MessageRow> row = row_for_host(message.number);
  return row ? Delivery(kernel, callee, message, *row).run() : 0;
}

LRESULT deliver(Kernel& kernel, Far procedure, const HostMessage& message, bool is_dialog) {
  const std::optional<MessageRow> known = row_for_host(message.number);
  if (!known && is_dialog) return FALSE;
  // Windows 3.1 used some of these numbers, and none of them means the same now.
  if (!known &&
      (message.number > UINT16_MAX || row_for_guest(low_word(message.number), Control::none))) {
    return DefWindowProcA(message.window, message.number, message.wparam, message.lparam);
  }
  if (message.number == WM_COMMAND && HIWORD(message.wparam) == EN_CHANGE) {
    refresh_edit_handle(kernel, std::bit_cast<HWND>(message.lparam));
  }
  const MessageRow row = known.value_or(MessageRow{message.number, Shape::nothing});
  const Callee callee = std::bind_front(call_procedure, std::ref(kernel), procedure);
  const uint32_t result = Delivery(kernel, callee, message, row).run();
  auto& flights = kernel.part<InFlight>();
  if (!known && result == static_cast<uint32_t>(flights.last_result)) return flights.last_result;
  const Value kind = is_dialog && row.result == Value::plain ? Value::word : row.result;
  return static_cast<LRESULT>(widen_value(kernel.part<Handles>(), kind, result));
}

}  // namespace dosx::thunks::user
