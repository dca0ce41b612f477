#include "dosx/frontend/script_player.h"

#include <fmt/core.h>

#include <algorithm>

#include "config/text.h"
#include "dosx/frontend/typing.h"
#include "dosx/pc/bios/keyboard_bios.h"
#include "dosx/pc/bios/keystrokes.h"
#include "dosx/pc/bits.h"
#include "dosx/pc/devices/keyboard.h"
#include "dosx/pc/video/screen.h"
#include "dosx/platform/code_page.h"
#include "dosx/platform/process.h"

namespace dosx::frontend {
namespace {

using namespace std::chrono_literals;

constexpr uint8_t timed_out_status = 124;
constexpr uint8_t bad_script_status = 125;

bool presses_keys(const Script::Action& action) {
  return std::holds_alternative<Script::Keys>(action) ||
         std::holds_alternative<Script::Character>(action);
}

}  // namespace

ScriptPlayer::ScriptPlayer(pc::Machine& machine, pc::Board& board, Guest guest, Script script)
    : machine_(machine), board_(board), guest_(std::move(guest)), script_(std::move(script)) {
  machine.attach(*this);
  guest_.expect_keys(std::ranges::any_of(script_.steps, presses_keys, &Script::Step::action));
}

platform::Duration ScriptPlayer::advance(platform::Duration now) {
  if (index_ >= script_.steps.size()) return platform::Duration::max();
  if (now < next_) return next_;
  const Script::Step& step = script_.steps[index_];
  if (!began_) {
    began_ = now;
    mark_.reset();
    begin(step.action);
    return now;
  }
  if (is_done(step.action, now)) {
    if (++index_ == script_.steps.size()) guest_.expect_keys(false);
    began_.reset();
    return now;
  }
  if (now - *began_ > step.patience && !std::holds_alternative<Script::Pause>(step.action))
    give_up(step.action);
  const bool is_input = step.action.index() < Script::Action(Script::Pause{}).index();
  return next_ = now + (is_input ? 1ms : 10ms);
}

void ScriptPlayer::begin(const Script::Action& action) {
  if (const auto* keys = std::get_if<Script::Keys>(&action)) {
    board_.keyboard().type(keys->events);
  } else if (const auto* character = std::get_if<Script::Character>(&action)) {
    type(character->code);
  } else if (const auto* buttons = std::get_if<Script::Buttons>(&action)) {
    for (const auto& [button, down] : buttons->changes) board_.mouse().set_button(button, down);
  } else if (const auto* move = std::get_if<Script::Move>(&action)) {
    move_to(move->target);
  } else if (const auto* screenshot = std::get_if<Script::Screenshot>(&action)) {
    if (!pc::save_png(board_.frame(), screenshot->path)) {
      fail(bad_script_status,
           "cannot write " + config::in_quotes(platform::to_utf8(screenshot->path)));
    }
  } else if (const auto* quit = std::get_if<Script::Quit>(&action)) {
    stop(quit->status);
  }
}

void ScriptPlayer::type(char16_t character) {
  const bool for_windows = guest_.is_windows_in_front();
  const auto byte =
      for_windows ? platform::unicode_to_cp1252(character) : platform::unicode_to_cp437(character);
  if (!byte) {
    return fail(bad_script_status,
                fmt::format("the code page of {} has no character U+{:04X}",
                            for_windows ? "Windows, 1252," : "DOS, 437,", uint32_t{character}));
  }
  const uint8_t state = pc::bios_data(machine_.memory).get(&pc::BiosData::shift_state);
  board_.keyboard().type(for_windows
                             ? windows_events_for(*byte, pc::has(state, pc::shift_bit::num_lock))
                             : pc::events_for(*byte));
}

void ScriptPlayer::move_to(pc::Point target) {
  const pc::Point size = board_.mouse().frame_size();
  if (target.x >= size.x || target.y >= size.y) {
    fail(bad_script_status, fmt::format("{},{} is outside the screen, which is {} by {}", target.x,
                                        target.y, size.x, size.y));
  } else if (board_.mouse().reporting() == pc::Mouse::Reporting::off) {
    fail(bad_script_status, "the guest is not using the mouse; wait until it has started");
  } else {
    board_.mouse().lose_track();
    board_.mouse().move_to(target);
  }
}

bool ScriptPlayer::is_done(const Script::Action& action, platform::Duration now) {
  if (const auto* pause = std::get_if<Script::Pause>(&action))
    return now - began_.value_or(now) >= pause->length;
  if (const auto* wanted = std::get_if<Script::AwaitText>(&action)) return shows(wanted->text);
  if (std::holds_alternative<Script::AwaitIdle>(action)) return has_been_idle(now);
  if (presses_keys(action)) return has_settled(now, 1ms);
  // Windows may go to rest with a last move unseen, until the next timer tick.
  return std::holds_alternative<Script::Screenshot>(action) || has_settled(now, 60ms);
}

// The input has arrived, and the guest has rested since, or is one that never does.
bool ScriptPlayer::has_settled(platform::Duration now, platform::Duration rest) {
  if (board_.keyboard().backlog() != 0 || !board_.mouse().is_settled()) return false;
  // On a crowded host, time alone does not show that the guest has had its turn.
  constexpr uint64_t fair_turn = 1'000'000;
  const uint64_t instructions = machine_.cpu.instructions();
  if (!mark_) mark_ = {now, machine_.idle_time(), instructions};
  return machine_.idle_time() - mark_->idle_time > rest ||
         (now - mark_->time > 100ms && instructions - mark_->instructions > fair_turn);
}

bool ScriptPlayer::has_been_idle(platform::Duration now) {
  constexpr auto rest = 250ms;
  // Timer ticks and a blinking caret are allowed for.
  constexpr auto most_work = 100ms;
  if (!mark_ || now - mark_->time - (machine_.idle_time() - mark_->idle_time) > most_work) {
    mark_ = {now, machine_.idle_time()};
  }
  return machine_.idle_time() - mark_->idle_time >= rest;
}

bool ScriptPlayer::shows(std::string_view text) {
  const pc::TextGrid grid = board_.screen().text();
  for (uint32_t row = 0; row < grid.rows(); ++row) {
    std::string line = grid.line(row);
    line.resize(grid.columns, ' ');
    if (line.find(text) != std::string::npos) return true;
  }
  return false;
}

void ScriptPlayer::give_up(const Script::Action& action) {
  std::string what = "the guest did not take the input";
  if (std::holds_alternative<Script::AwaitIdle>(action)) what = "the guest did not become idle";
  if (const auto* wanted = std::get_if<Script::AwaitText>(&action)) {
    what = config::in_quotes(platform::cp437_to_utf8(wanted->text)) +
           " did not appear on a text screen";
  }
  fail(timed_out_status,
       fmt::format("{} within {} s", what,
                   std::chrono::duration<double>(script_.steps[index_].patience).count()));
}

void ScriptPlayer::fail(uint8_t status, std::string_view message) {
  say(message);
  stop(status);
}

void ScriptPlayer::stop(uint8_t status) {
  machine_.stop({.exit_code = status});
  is_stopped_ = true;
  index_ = script_.steps.size();
}

void ScriptPlayer::say(std::string_view message) {
  machine_.log.notice(fmt::format("{}:{}: {}", script_.name, script_.steps[index_].line, message));
}

void ScriptPlayer::finish() {
  // A program may well end on a key's press, before its release or a wait for what follows.
  for (; index_ < script_.steps.size(); ++index_, began_.reset()) {
    const Script::Action& action = script_.steps[index_].action;
    const auto* wanted = std::get_if<Script::AwaitText>(&action);
    const bool is_moot = std::holds_alternative<Script::Pause>(action) ||
                         std::holds_alternative<Script::AwaitIdle>(action);
    if (std::holds_alternative<Script::Quit>(action)) return;
    if (std::holds_alternative<Script::Screenshot>(action) && !began_) {
      begin(action);
    } else if (wanted != nullptr ? !shows(wanted->text) : !is_moot && !began_) {
      return say("the run ended before this line was done");
    }
  }
  if (!is_stopped_ && !board_.keyboard_bios().is_empty()) {
    machine_.log.notice(script_.name + ": the run ended with keys that the guest had not read");
  }
}

}  // namespace dosx::frontend
