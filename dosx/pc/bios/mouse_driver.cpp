#include "dosx/pc/bios/mouse_driver.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "dosx/pc/bios/dispatch.h"

namespace dosx::pc {
namespace {

using namespace cpu::names;

constexpr uint16_t moved_event = 0x01;
constexpr int pointer_size = 16;

int signed_argument(Call& call, cpu::Reg16 reg) { return static_cast<int16_t>(call.get(reg)); }

// For the settings of speed and of screen updates, which a pointer like this one has no use for.
void accept_setting(MouseDriver&, Call&) {}

}  // namespace

MouseDriver::MouseDriver(Screen& screen, MouseBios& bios) : screen_(screen), bios_(bios) {
  Stubs& stubs = screen.machine.stubs;
  handler_call_ = stubs.add_code({0x66, 0x60, 0x1E, 0x06});  // pushad; push ds; push es
  stubs.add_host_call([this] { enter_handler(); });
  stubs.add_code({0x07, 0x1F, 0x66, 0x61, 0xCB});  // pop es; pop ds; popad; retf
  serve_bios(screen.machine, 0x33, [this](Call& call) { serve(call); });
}

// Every mode is at least 640 wide here, and a character cell is 8 high.
Point MouseDriver::virtual_size() const {
  const VideoMode& mode = screen_.mode();
  return {640, mode.is_text() ? static_cast<int>(screen_.rows()) * 8 : int{mode.lines}};
}

// A program that sets a range beyond the screen scales the position by itself.
Point MouseDriver::extent() const {
  const Point size = virtual_size();
  const auto span = [](int screen, Range range) {
    const bool fits = range.most < screen || range.most > 0x7FFF;
    return fits ? screen : range.most + 1;
  };
  if (screen_.mode().is_text()) return size;
  return {span(size.x, state_.across), span(size.y, state_.down)};
}

void MouseDriver::reset(Call& call) {
  const Point size = virtual_size();
  state_ = {
      .position = {size.x / 2, size.y / 2}, .across = {0, size.x - 1}, .down = {0, size.y - 1}};
  // An arrow: a triangle with a black edge.
  for (size_t y = 0; y < pointer_size; ++y) {
    const uint32_t inside = y < 11 ? 0xFFFF0000U >> y : 0;
    state_.shape.keep[y] = low_word(y < 12 ? 0x7FFFU >> y : 0xFFFF);
    state_.shape.invert[y] = low_word(inside & 0x7FFF);
  }
  is_enabled_ = true;
  bios_.set_driver([this](const MouseReport& report) { receive(report); });
  call.set(ax, 0xFFFF);
  call.set(bx, 2);
}

void MouseDriver::place(Point position) {
  const auto confine = [](int value, Range range) {
    return std::min(std::max(value, range.least), range.most);
  };
  state_.position = {confine(position.x, state_.across), confine(position.y, state_.down)};
}

void MouseDriver::report_position(Call& call, cpu::Reg16 buttons, Point position) const {
  const int cell = !screen_.mode().is_text() ? 1 : 8;
  call.set(buttons, state_.buttons);
  call.set(cx, static_cast<uint16_t>(position.x & -cell));
  call.set(dx, static_cast<uint16_t>(position.y & -cell));
}

void MouseDriver::report_click(Call& call, std::array<Click, 3>& clicks) {
  call.machine.note_poll();
  Click& click = clicks[std::min<size_t>(call.get(bx), 2)];
  report_position(call, ax, click.position);
  call.set(bx, std::exchange(click.count, 0));
}

void MouseDriver::set_range(Call& call, Range& range) {
  const int first = signed_argument(call, cx);
  const int second = signed_argument(call, dx);
  range = {std::min(first, second), std::max(first, second)};
  place(state_.position);
}

void MouseDriver::set_handler(Call& call) {
  state_.events = call.get(cx);
  state_.handler = call.real_pointer(es, dx);
}

void MouseDriver::receive(const MouseReport& report) {
  if (!is_enabled_) return;
  const Point size = extent();
  place({report.position.x * size.x / static_cast<int>(screen_.vga.frame_width()),
         report.position.y * size.y / static_cast<int>(screen_.vga.frame_height())});
  state_.mickeys_across += static_cast<uint16_t>(report.motion.x);
  state_.mickeys_down += static_cast<uint16_t>(report.motion.y);
  uint32_t events = report.motion == Point{} ? 0 : moved_event;
  const uint8_t changed = std::exchange(state_.buttons, report.buttons) ^ report.buttons;
  for (size_t button = 0; button < state_.presses.size(); ++button) {
    if (!has(changed, 1U << button)) continue;
    const bool down = has(report.buttons, 1U << button);
    Click& click = (down ? state_.presses : state_.releases)[button];
    click = {low_word(click.count + 1U), state_.position};
    events |= (down ? 2U : 4U) << 2 * button;
  }
  if (is_visible()) screen_.vga.note_change();
  pending_events_ = low_word(events & state_.events);
  if (pending_events_ != 0 && !state_.handler.is_null()) screen_.machine.call_far(handler_call_);
}

void MouseDriver::enter_handler() {
  Call call(screen_.machine, Channel::bios);
  call.set(ax, pending_events_);
  report_position(call, bx, state_.position);
  call.set(si, state_.mickeys_across);
  call.set(di, state_.mickeys_down);
  call.machine.call_far(state_.handler);
}

void MouseDriver::draw_pointer(Frame& frame) const {
  if (!is_visible()) return;
  const Point size = extent();
  const int64_t x = int64_t{state_.position.x} * frame.width / size.x;
  const int64_t y = int64_t{state_.position.y} * frame.height / size.y;
  const auto paint = [&](int64_t column, int64_t row, bool keeps, bool inverts) {
    if (column < 0 || row < 0 || column >= frame.width || row >= frame.height) return;
    uint32_t& pixel = frame.pixels[static_cast<size_t>(row * frame.width + column)];
    pixel = (keeps ? pixel : 0) ^ (inverts ? 0xFFFFFF : 0);
  };
  const VgaRegisters& registers = screen_.vga.registers;
  if (!registers.is_graphics()) {
    const int64_t width = frame.width / registers.columns();
    const int64_t height = registers.row_height();
    for (int64_t i = 0; i < width * height; ++i)
      paint(x - x % width + i % width, y - y % height + i / width, true, true);
    return;
  }
  for (uint32_t i = 0; i < pointer_size * pointer_size; ++i) {
    const uint32_t row = i / pointer_size;
    const uint32_t dot = i % pointer_size;
    paint(x - state_.hot_x + dot, y - state_.hot_y + row,
          has(state_.shape.keep[row], 0x8000U >> dot),
          has(state_.shape.invert[row], 0x8000U >> dot));
  }
}

void MouseDriver::serve(Call& driver_call) {
  using Self = MouseDriver;
  static constexpr auto services = std::to_array<Service<void(Self&, Call&)>>({
      {0x00, "reset", [](Self& self, Call& call) { self.reset(call); }},
      {0x01, "show pointer", [](Self& self, Call&) { if (self.state_.hidings > 0) --self.state_.hidings; }},
      {0x02, "hide pointer", [](Self& self, Call&) { ++self.state_.hidings; }},
      {0x03, "get position",
       [](Self& self, Call& call) {
         call.machine.note_poll();
         self.report_position(call, bx, self.state_.position);
       }},
      {0x04, "set position", [](Self& self, Call& call) { self.place({signed_argument(call, cx), signed_argument(call, dx)}); }},
      {0x05, "get presses", [](Self& self, Call& call) { self.report_click(call, self.state_.presses); }},
      {0x06, "get releases", [](Self& self, Call& call) { self.report_click(call, self.state_.releases); }},
      {0x07, "set range across", [](Self& self, Call& call) { self.set_range(call, self.state_.across); }},
      {0x08, "set range down", [](Self& self, Call& call) { self.set_range(call, self.state_.down); }},
      {0x09, "set graphics pointer",
       [](Self& self, Call& call) {
         self.state_.hot_x = static_cast<int16_t>(call.get(bx));
         self.state_.hot_y = static_cast<int16_t>(call.get(cx));
         self.state_.shape = call.machine.memory.read<Shape>(call.real_pointer(es, dx).linear());
       }},
      {0x0A, "set text pointer", accept_setting},
      {0x0B, "get motion",
       [](Self& self, Call& call) {
         call.set(cx, std::exchange(self.state_.mickeys_across, 0));
         call.set(dx, std::exchange(self.state_.mickeys_down, 0));
       }},
      {0x0C, "set handler", [](Self& self, Call& call) { self.set_handler(call); }},
      {0x0E, "light pen off", accept_setting},
      {0x0F, "set speed", accept_setting},
      {0x10, "set update area", accept_setting},
      {0x13, "set double speed", accept_setting},
      {0x14, "exchange handler",
       [](Self& self, Call& call) {
         const State before = self.state_;
         self.set_handler(call);
         call.set(cx, before.events);
         call.set(es, dx, before.handler);
       }},
      {0x15, "get state size", [](Self&, Call& call) { call.set(bx, sizeof(State)); }},
      {0x16, "save state", [](Self& self, Call& call) { call.machine.memory.write(call.real_pointer(es, dx).linear(), self.state_); }},
      {0x17, "restore state", [](Self& self, Call& call) { self.state_ = call.machine.memory.read<State>(call.real_pointer(es, dx).linear()); }},
      {0x1A, "set sensitivity", [](Self& self, Call& call) { self.state_.sensitivity = {call.get(bx), call.get(cx), call.get(dx)}; }},
      {0x1B, "get sensitivity",
       [](Self& self, Call& call) {
         call.set(bx, self.state_.sensitivity[0]);
         call.set(cx, self.state_.sensitivity[1]);
         call.set(dx, self.state_.sensitivity[2]);
       }},
      {0x1C, "set interrupt rate", accept_setting},
      {0x1D, "set page", [](Self& self, Call& call) { self.state_.page = call.get(bx); }},
      {0x1E, "get page", [](Self& self, Call& call) { call.set(bx, self.state_.page); }},
      {0x1F, "disable driver",
       [](Self& self, Call& call) {
         self.is_enabled_ = false;
         call.set(es, bx, call.machine.unused_vector());
       }},
      {0x20, "enable driver", [](Self& self, Call&) { self.is_enabled_ = true; }},
      {0x21, "reset", [](Self& self, Call& call) { self.reset(call); }},
      {0x23, "get language", [](Self&, Call& call) { call.set(bx, 0); }},
      {0x24, "get version",
       [](Self&, Call& call) {
         constexpr uint16_t ps2_mouse = 0x0400;
         call.set(bx, 0x0626);
         call.set(cx, ps2_mouse);
       }},
  });
  const uint16_t function = driver_call.get(ax);
  const bool was_visible = is_visible();
  // Higher numbers probe for later drivers.
  if (!dispatch(services, 0x33, function, *this, driver_call) &&
      function < services.back().function) {
    driver_call.machine.log.missing(fmt::format("INT 33h function {:02X}h", function));
  }
  if (was_visible != is_visible() || function == 0x04 || function == 0x09)
    screen_.vga.note_change();
}

}  // namespace dosx::pc
