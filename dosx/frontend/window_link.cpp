#include "dosx/frontend/window_link.h"

#include <algorithm>
#include <utility>

#include "dosx/frontend/terminal_link.h"
#include "dosx/pc/bios/keystrokes.h"
#include "dosx/pc/devices/keyboard.h"
#include "dosx/pc/devices/timer.h"
#include "dosx/pc/video/font.h"

namespace dosx::frontend {
namespace {

using namespace std::chrono_literals;
using platform::Key;

// Drawn over the picture, and not a dialog of the host's, so that the guest runs on meanwhile.
void draw_question(pc::Frame& frame) {
  constexpr std::array<std::string_view, 5> lines{"", "Closing now loses any unsaved work.",
                                                  "Y: end the program.",
                                                  "Any other key: go back to it.", ""};
  const uint32_t height = frame.height < 350 ? 8 : 16;
  const std::span<const uint8_t> font = pc::font_bytes(height);
  const uint32_t top = frame.height / 3;
  for (uint32_t y = 0; y < lines.size() * height && top + y < frame.height; ++y) {
    const std::string_view text = lines[y / height];
    for (uint32_t x = 0; x < frame.width; ++x) {
      const size_t dot = x + text.size() * 4 - frame.width / 2;
      const bool lit = dot / 8 < text.size() &&
                       pc::has(font[static_cast<uint8_t>(text[dot / 8]) * height + y % height],
                               0x80U >> dot % 8);
      frame.pixels[(top + y) * frame.width + x] = lit ? 0xFFFFFF : 0xAA0000;
    }
  }
}

}  // namespace

WindowLink::WindowLink(pc::Machine& machine, pc::Board& board, Guest guest, Opener opener)
    : machine_(machine), board_(board), guest_(std::move(guest)), opener_(std::move(opener)) {
  machine.attach(*this);
}

WindowLink::~WindowLink() { board_.timer().set_tone_listener({}); }

void WindowLink::open() {
  window_ = std::exchange(opener_, {})();
  if (window_) board_.timer().set_tone_listener([this](uint32_t hertz) { window_->sound(hertz); });
}

platform::Duration WindowLink::advance(platform::Duration now) {
  if (opener_ && board_.screen().vga.registers.is_graphics()) open();
  if (!window_) return platform::Duration::max();
  if (now < next_) return next_;
  now_ = now;
  while (const auto event = window_->next_event()) {
    std::visit([this](const auto& each) { handle(each); }, *event);
    last_activity_ = now;
  }
  // A guest with a mouse draws a pointer of its own.
  const bool shows_pointer = !board_.shows_pointer() || asks_to_close_;
  if (std::exchange(shows_pointer_, shows_pointer) != shows_pointer)
    window_->show_pointer(shows_pointer);
  draw(now);
  next_ = now + (now - last_activity_ < 200ms ? 8ms : 30ms);
  return last_activity_ == now ? now : next_;
}

void WindowLink::draw(platform::Duration now) {
  constexpr auto frame_time = 15ms;
  constexpr auto blink_time = 267ms;
  // The pointer's visit to a corner is not for the user to see.
  if (now - last_drawn_ < (board_.mouse().is_finding_its_place() ? 150ms : frame_time)) return;
  last_drawn_ = now;
  const bool lit = board_.screen().vga.registers.is_graphics() || now / blink_time % 2 == 0;
  const uint64_t revision = board_.screen().vga.revision();
  if (revision == revision_ && lit == lit_ && !exposed_) return;
  revision_ = revision;
  lit_ = lit;
  pc::Frame frame = board_.frame(lit);
  if (asks_to_close_) draw_question(frame);
  const platform::Size size = window_->size();
  const Scaler::Rows rows = scaler_.scale(std::move(frame), size, std::exchange(exposed_, false));
  if (rows.pixels.empty()) return;
  window_->present(rows.pixels, size.width, rows.first);
  if (board_.screen().vga.registers.is_graphics())
    last_activity_ = std::max(last_activity_, now - 150ms);
}

bool WindowLink::is_held(Key left, Key right) const {
  return held_.contains(left) || held_.contains(right);
}

void WindowLink::handle(const platform::KeyChange& change) {
  constexpr size_t longest_repeat_backlog = 8;
  pc::Keyboard& keyboard = board_.keyboard();
  const bool control = is_held(Key::left_control, Key::right_control);
  const Key key = change.key == Key::pause && control ? Key::control_break : change.key;
  if (!change.down) {
    if (held_.erase(key) != 0) keyboard.send({key, false});
  } else if (asks_to_close_) {
    // A layout without Latin letters goes by the key's place.
    const bool is_y =
        change.letter != 0 ? change.letter == 'Y' : pc::character_of(key, false) == 'y';
    // Alt may be the start of another Alt+F4.
    if (key != Key::left_alt && key != Key::left_shift && key != Key::right_shift)
      answer_question(is_y);
  } else if (key == Key::enter && control && is_held(Key::left_alt, Key::right_alt)) {
    release_keys();
    window_->toggle_full_screen();
  } else if (!held_.contains(key) || keyboard.backlog() < longest_repeat_backlog) {
    if (key != Key::caps_lock && key != Key::num_lock) match_lock_keys();
    held_.insert(key);
    keyboard.send({key, true});
    board_.mouse().lose_track();
  }
}

// They may have been pressed while another window had the keyboard.
void WindowLink::match_lock_keys() {
  if (board_.keyboard().backlog() != 0 || std::exchange(locks_match_, true)) return;
  const uint8_t state = pc::bios_data(machine_.memory).get(&pc::BiosData::shift_state);
  const auto match = [&](Key key, uint8_t bit, bool on) {
    if (pc::has(state, bit) == on) return;
    for (const bool down : {true, false}) board_.keyboard().send({key, down});
  };
  const platform::LockKeys locks = window_->lock_keys();
  match(Key::caps_lock, pc::shift_bit::caps_lock, locks.caps);
  match(Key::num_lock, pc::shift_bit::num_lock, locks.num);
}

void WindowLink::release_keys() {
  for (const Key key : std::exchange(held_, {})) board_.keyboard().send({key, false});
}

void WindowLink::handle(const platform::PointerMove& move) {
  if (now_ - std::exchange(last_move_, now_) > 500ms) board_.mouse().lose_track();
  board_.mouse().move_to(scaler_.to_frame(move.x, move.y));
}

void WindowLink::handle(const platform::ButtonChange& change) {
  if (asks_to_close_ && change.down) return answer_question(false);
  board_.mouse().set_button(change.button, change.down);
}

void WindowLink::handle(const platform::FocusChange& change) {
  if (!change.focused) release_keys();
  locks_match_ = false;
}

// Alt+F4 closes one program in Windows 3.1, so its users press it again and again. No number of
// requests may therefore count as an answer.
void WindowLink::handle(const platform::CloseRequest& /*request*/) {
  release_keys();
  window_->bring_to_front();
  // A program may refuse to let Windows exit, so a user who insists gets the question.
  const bool insists = last_close_ && now_ - *last_close_ < 10s;
  last_close_ = now_;
  if (!asks_to_close_ && !insists && guest_.ask_to_exit()) return;
  asks_to_close_ = exposed_ = true;
}

void WindowLink::answer_question(bool closes) {
  asks_to_close_ = false;
  exposed_ = true;
  if (closes) machine_.stop({.exit_code = interrupted_status});
}

void WindowLink::handle(const platform::Exposure& /*exposure*/) { exposed_ = true; }

}  // namespace dosx::frontend
