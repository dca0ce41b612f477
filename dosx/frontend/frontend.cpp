#include "dosx/frontend/frontend.h"

#include <utility>

namespace dosx::frontend {

Frontend::Frontend(pc::Machine& machine, pc::Board& board, Hosts hosts)
    : write_error_(std::move(hosts.write_error)),
      errors_reach_terminal_(hosts.streams.is_terminal(platform::Standard::error)) {
  if (hosts.terminal != nullptr) {
    terminal_.emplace(machine, board, *hosts.terminal);
  } else {
    transcript_.emplace(board.screen(), Transcript::Output{write_error_, [] {}});
    if (!hosts.script) piped_keys_.emplace(machine, board, hosts.streams);
  }
  if (hosts.open_window) {
    window_.emplace(machine, board, hosts.guest, [this, open = std::move(hosts.open_window)] {
      std::unique_ptr<platform::Window> window = open();
      if (window) give_way_to_window();
      return window;
    });
  }
  if (hosts.script) script_.emplace(machine, board, hosts.guest, std::move(*hosts.script));
}

void Frontend::give_way_to_window() {
  if (terminal_) terminal_->give_way();
  if (piped_keys_) piped_keys_->give_way();
}

void Frontend::say(std::string_view line) {
  constexpr size_t most_held = 1 << 20;
  held_messages_.append(line).push_back('\n');
  const bool hidden = errors_reach_terminal_ && terminal_ && terminal_->is_full_screen();
  if (!hidden || held_messages_.size() > most_held) write_error_(std::exchange(held_messages_, {}));
}

void Frontend::finish(const pc::Outcome& outcome) {
  if (terminal_) terminal_->finish(outcome);
  if (transcript_) transcript_->finish();
  if (!held_messages_.empty()) write_error_(std::exchange(held_messages_, {}));
  if (script_) script_->finish();
}

}  // namespace dosx::frontend
