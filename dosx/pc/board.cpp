#include "dosx/pc/board.h"

#include "dosx/pc/bios/keyboard_bios.h"
#include "dosx/pc/bios/mouse_driver.h"
#include "dosx/pc/bios/system_bios.h"
#include "dosx/pc/bios/video_bios.h"
#include "dosx/pc/devices/timer.h"

namespace dosx::pc {

struct Board::Parts final : Console {
  Parts(Machine& machine, uint16_t conventional_kib)
      : timer(machine),
        real_time_clock(machine, conventional_kib),
        keyboard(machine),
        screen(machine),
        mouse(machine,
              [this] {
                return Point{static_cast<int>(screen.vga.frame_width()),
                             static_cast<int>(screen.vga.frame_height())};
              }),
        clock_bios(machine, real_time_clock),
        keyboard_bios(machine, keyboard),
        mouse_bios(machine, mouse),
        mouse_driver(screen, mouse_bios) {
    install_system_bios(machine, conventional_kib, clock_bios, mouse_bios);
    install_video_bios(screen);
    keyboard_bios.set_attendance_test([this] { return mouse_driver.is_visible(); });
  }

  void write(std::string_view text) override { screen.teletype(text, Cell{}.attribute); }
  uint8_t column() override { return screen.cursor(screen.page()).column; }
  void clear() override {
    screen.scroll({{0, 0}, {0xFF, 0xFF}}, 0, screen.mode().is_text() ? Cell{}.attribute : 0);
    screen.set_cursor(screen.page(), {});
  }
  std::optional<Keystroke> peek_key() override {
    return keyboard_bios.peek(KeyboardBios::Keys::original);
  }
  std::optional<Keystroke> poll_key() override {
    return keyboard_bios.poll(KeyboardBios::Keys::original);
  }
  std::optional<Keystroke> take_key() override {
    return keyboard_bios.take(KeyboardBios::Keys::original);
  }

  Timer timer;
  RealTimeClock real_time_clock;
  Keyboard keyboard;
  Screen screen;
  Mouse mouse;
  ClockBios clock_bios;
  KeyboardBios keyboard_bios;
  MouseBios mouse_bios;
  MouseDriver mouse_driver;
};

Board::Board(Machine& machine, uint32_t conventional_bytes)
    : parts_(std::make_unique<Parts>(machine, low_word(conventional_bytes / 1024))) {}

Board::~Board() = default;

Console& Board::console() { return *parts_; }

void Board::set_text_listener(TextListener listener) {
  parts_->screen.set_text_listener(std::move(listener));
}

Frame Board::frame(bool lit) {
  Frame picture = parts_->screen.vga.render(lit);
  parts_->mouse_driver.draw_pointer(picture);
  return picture;
}

bool Board::shows_pointer() {
  return parts_->mouse.reporting() == Mouse::Reporting::motion || parts_->mouse_driver.is_visible();
}

void Board::type(std::string_view text) {
  for (const char character : text)
    parts_->keyboard.type(events_for(static_cast<uint8_t>(character)));
}

Keyboard& Board::keyboard() { return parts_->keyboard; }
KeyboardBios& Board::keyboard_bios() { return parts_->keyboard_bios; }
Mouse& Board::mouse() { return parts_->mouse; }
Screen& Board::screen() { return parts_->screen; }
Timer& Board::timer() { return parts_->timer; }

}  // namespace dosx::pc
