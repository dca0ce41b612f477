#pragma once

#include "dosx/frontend/guest.h"
#include "dosx/frontend/script.h"
#include "dosx/pc/board.h"

namespace dosx::frontend {

// Plays a script as a patient user would: each step waits until the guest has dealt with the last.
class ScriptPlayer final : public pc::Peripheral {
 public:
  ScriptPlayer(pc::Machine& machine, pc::Board& board, Guest guest, Script script);

  // Says where the script stood, if the run ended with something left undone.
  void finish();
  platform::Duration advance(platform::Duration now) override;

 private:
  void begin(const Script::Action& action);
  void type(char16_t character);
  void move_to(pc::Point target);
  bool is_done(const Script::Action& action, platform::Duration now);
  bool has_settled(platform::Duration now, platform::Duration rest);
  bool has_been_idle(platform::Duration now);
  bool shows(std::string_view text);
  void give_up(const Script::Action& action);
  void fail(uint8_t status, std::string_view message);
  void stop(uint8_t status);
  void say(std::string_view message);

  // A moment, and how much the guest had rested and run by then.
  struct Mark {
    platform::Duration time;
    platform::Duration idle_time;
    uint64_t instructions = 0;
  };

  pc::Machine& machine_;
  pc::Board& board_;
  Guest guest_;
  Script script_;
  size_t index_ = 0;
  bool is_stopped_ = false;  // By the script itself.
  std::optional<platform::Duration> began_;
  std::optional<Mark> mark_;
  platform::Duration next_{};
};

}  // namespace dosx::frontend
