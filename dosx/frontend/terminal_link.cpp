#include "dosx/frontend/terminal_link.h"

#include <algorithm>
#include <utility>

#include "dosx/frontend/typing.h"
#include "dosx/pc/bios/keyboard_bios.h"
#include "dosx/pc/devices/mouse.h"

namespace dosx::frontend {
namespace {

using namespace std::chrono_literals;

constexpr char16_t control_c = 3;
constexpr auto control_c_patience = 1s;

platform::TerminalPicture picture_of(const pc::TextGrid& grid) {
  platform::TerminalPicture picture{
      {static_cast<int>(grid.columns), static_cast<int>(grid.rows())}};
  picture.cells.reserve(grid.cells.size());
  for (const pc::Cell cell : grid.cells) {
    picture.cells.push_back(
        {glyph_of(cell.character), low_byte(cell.attribute & (grid.blinks ? 0x7FU : 0xFFU))});
  }
  if (grid.cursor) picture.cursor = {grid.cursor->column, grid.cursor->row};
  return picture;
}

}  // namespace

TerminalLink::TerminalLink(pc::Machine& machine, pc::Board& board, platform::Terminal& terminal)
    : machine_(machine),
      board_(board),
      terminal_(terminal),
      transcript_(board.screen(),
                  {.write = [&terminal](std::string_view text) { terminal.write(text); },
                   // A tool that starts by clearing must not wipe a build's log.
                   .clear =
                       [this] {
                         if (has_typed_) terminal_.clear();
                       }}) {
  transcript_.set_mirrored(true);
  machine.attach(*this);
}

void TerminalLink::give_way() {
  has_window_ = true;
  full_screen_ = false;
  terminal_.hide();
  transcript_.set_mirrored(false);
}

void TerminalLink::finish(const pc::Outcome& outcome) {
  give_way();
  terminal_.listen(false);
  transcript_.finish();
  if (interrupted_ && outcome.exit_code == interrupted_status) terminal_.end_as_interrupted();
}

// Run-time libraries look for a key once or twice as they start, which is no request.
bool TerminalLink::is_asking(platform::Duration now) {
  constexpr uint64_t casual_polls = 4;
  pc::KeyboardBios& bios = board_.keyboard_bios();
  const bool samples = now > next_sample_ && !has_window_ && !full_screen_;
  if (samples) next_sample_ = now + 200ms;
  bios.watch_buffer(samples || (is_listening(now) && !full_screen_));
  const uint64_t requests =
      bios.vain_reads() + std::max(bios.vain_polls(), casual_polls) - casual_polls;
  if (std::exchange(requests_, requests) == requests) return false;
  last_request_ = now;
  return true;
}

bool TerminalLink::is_listening(platform::Duration now) const {
  return !has_window_ && (full_screen_ || (last_request_ && now - *last_request_ < 300ms));
}

bool TerminalLink::has_unread_keys() {
  return board_.keyboard().backlog() != 0 || !board_.keyboard_bios().is_empty();
}

platform::Duration TerminalLink::advance(platform::Duration now) {
  if (now < next_) return next_;
  if (terminal_.take_interrupt()) {
    interrupted_ = true;
    // A guest whose picture is not on this terminal would take the key unseen.
    const bool unseen = has_window_ || board_.screen().vga.registers.is_graphics();
    unseen ? end_run() : press_control_c(now);
  }
  if (!has_unread_keys()) unread_control_c_.reset();
  if (unread_control_c_ && !full_screen_ && now - *unread_control_c_ > control_c_patience)
    end_run();
  if (!has_window_) mirror();

  const bool asking = is_asking(now);
  const bool listening = is_listening(now);
  terminal_.listen(listening);
  // What a line-oriented guest does not ask for stays in the terminal, for the shell.
  if (listening && (full_screen_ || (asking && !has_unread_keys())) && forward_input(now)) {
    last_input_ = now;
    next_ = now + 1ms;
    return now;
  }
  next_ = now + (listening && now - last_input_ < 100ms ? 2ms : 20ms);
  return next_;
}

void TerminalLink::mirror() {
  transcript_.poll();
  if (!transcript_.is_drawn_on()) return;
  full_screen_ = terminal_.is_foreground();
  transcript_.set_mirrored(full_screen_);
  platform::TerminalPicture picture = picture_of(board_.screen().text());
  picture.wants_mouse = board_.mouse().reporting() == pc::Mouse::Reporting::position;
  if (full_screen_ && !picture.cells.empty()) terminal_.show(picture);
}

bool TerminalLink::forward_input(platform::Duration now) {
  constexpr size_t longest_backlog = 1 << 20;
  if (board_.keyboard().backlog() > longest_backlog) return false;
  const auto input = terminal_.read();
  if (!input) return false;
  if (const auto* typed = std::get_if<platform::Typed>(&*input)) {
    type(*typed, now);
  } else if (const auto* change = std::get_if<platform::ButtonChange>(&*input)) {
    board_.mouse().set_button(change->button, change->down);
  } else {
    const auto [column, row] = std::get<platform::PointerMove>(*input);
    const pc::Vga& vga = board_.screen().vga;
    board_.mouse().move_to({column * static_cast<int>(vga.frame_width() / vga.registers.columns()),
                            row * static_cast<int>(vga.registers.row_height())});
  }
  return true;
}

void TerminalLink::type(platform::Typed typed, platform::Duration now) {
  has_typed_ = true;
  if (typed == platform::Typed{control_c}) return press_control_c(now);
  control_c_run_ = 0;
  // The terminal has turned an Enter that was typed ahead into a line feed.
  if (typed == platform::Typed{u'\n'} && !full_screen_) typed.what = pc::Key::enter;
  const std::vector<pc::KeyEvent> events = key_events_for(typed);
  events.empty() ? terminal_.write("\a") : board_.keyboard().type(events);
}

// Editors give Ctrl-C a meaning, and it is held down to turn pages, so it ends a full-screen guest
// only if that has left an earlier one unread.
void TerminalLink::press_control_c(platform::Duration now) {
  if (unread_control_c_ && (!full_screen_ || now - *unread_control_c_ > control_c_patience)) {
    return end_run();
  }
  constexpr uint32_t most_in_a_row = 3;
  control_c_run_ = full_screen_ ? 0 : control_c_run_ + 1;
  if (control_c_run_ > most_in_a_row) return end_run();
  board_.keyboard().type(key_events_for({control_c}));
  if (!unread_control_c_) unread_control_c_ = now;
  if (control_c_run_ == most_in_a_row)
    machine_.log.notice("the program takes Ctrl-C; a fourth in a row ends it");
}

void TerminalLink::end_run() { machine_.stop({.exit_code = interrupted_status}); }

}  // namespace dosx::frontend
