#pragma once

#include "thunks/user/messages.h"

namespace dosx::thunks::user {

// What wParam or a result holds.
enum class Value : uint8_t { plain, word, index, window, menu, gdi, icon };

// What lParam holds, or how both parameters are packed.
enum class Shape : uint8_t {
  plain,
  nothing,
  window,        // In the low word.
  window_first,  // The high word moves to that of wParam.
  window_last,   // The low word moves to the high word of wParam.
  menu_last,
  menu_select,
  parent_notify,
  control_color,
  timer,
  mdi_activate,
  mdi_set_menu,
  mdi_get_active,
  selection,
  line_scroll,
  // The rest point at something.
  text_in,
  text_out,  // wParam is the room.
  create,
  mdi_create,
  min_max,
  calc_size,
  position,
  draw_item,
  measure_item,
  delete_item,
  compare_item,
  // Win32's controls get these, and a guest that subclasses one sees them only from a guest.
  rect_in,
  rect_out,
  item_in,  // A string, unless the list is drawn by its owner and has none.
  item_out,
  line_out,
  words_in,
  words_out,
  directory,
  get_handle,
  set_handle,
};

struct MessageRow {
  UINT host;
  Shape shape = Shape::plain;
  Value wparam = Value::plain;
  Value result = Value::plain;
  uint16_t guest = static_cast<uint16_t>(host);
  Control control = Control::none;

  bool has_pointer() const { return shape >= Shape::text_in; }
};

// Empty for a message that has no counterpart.
std::optional<MessageRow> row_for_guest(uint16_t number, Control control);
std::optional<MessageRow> row_for_host(UINT number);
// The number under which a message travels when a guest, and not Win32, is its source.
UINT feigned_number(UINT number);

uint32_t narrow_value(Handles& handles, Value kind, uint64_t value);
uint64_t widen_value(Handles& handles, Value kind, uint32_t value);

// These leave an lParam that points at something to the caller.
Message narrow_parameters(Kernel& kernel, const MessageRow& row, const HostMessage& message);
HostMessage widen_parameters(Kernel& kernel, const MessageRow& row, const Message& message);

// The messages that guest procedures are working on. When one is passed on as it came, Win32 gets
// the original, with all that did not fit.
struct InFlight {
  explicit InFlight(Kernel& /*kernel*/) {}

  // Null unless it is the newest.
  const HostMessage* original_of(const Message& message) const {
    return !messages.empty() && messages.back().first == message ? &messages.back().second
                                                                 : nullptr;
  }

  std::vector<std::pair<Message, HostMessage>> messages;
  std::vector<HostMessage> unanswered;  // Also those that cannot be passed on as they came.
  LRESULT last_result = 0;              // Of an original, in its full width.
};

}  // namespace dosx::thunks::user
