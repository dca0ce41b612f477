#pragma once

#include <set>

#include "dosx/frontend/guest.h"
#include "dosx/frontend/scaler.h"
#include "dosx/pc/board.h"
#include "dosx/platform/window.h"

namespace dosx::frontend {

// Opens a window when the guest first enters a graphics mode, and from then on joins it to the
// guest's screen, keyboard, mouse and speaker.
class WindowLink final : public pc::Peripheral {
 public:
  // Gives null if there can be no window.
  using Opener = std::function<std::unique_ptr<platform::Window>()>;

  WindowLink(pc::Machine& machine, pc::Board& board, Guest guest, Opener opener);
  ~WindowLink() override;

  platform::Duration advance(platform::Duration now) override;

 private:
  void open();
  void draw(platform::Duration now);
  void handle(const platform::KeyChange& change);
  void handle(const platform::PointerMove& move);
  void handle(const platform::ButtonChange& change);
  void handle(const platform::FocusChange& change);
  void handle(const platform::CloseRequest& request);
  void handle(const platform::Exposure& exposure);
  void answer_question(bool closes);
  bool is_held(platform::Key left, platform::Key right) const;
  void release_keys();
  void match_lock_keys();

  pc::Machine& machine_;
  pc::Board& board_;
  Guest guest_;
  Opener opener_;
  std::unique_ptr<platform::Window> window_;
  Scaler scaler_;
  std::set<platform::Key> held_;
  platform::Duration now_{};
  platform::Duration next_{};
  platform::Duration last_activity_{};
  platform::Duration last_move_{};
  platform::Duration last_drawn_{};
  std::optional<platform::Duration> last_close_;
  uint64_t revision_ = 0;
  bool lit_ = true;
  bool exposed_ = true;
  bool asks_to_close_ = false;
  bool locks_match_ = false;
  bool shows_pointer_ = true;
};

}  // namespace dosx::frontend
