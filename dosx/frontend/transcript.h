#pragma once

#include <deque>

#include "dosx/pc/video/screen.h"

namespace dosx::frontend {

// The picture that a code page 437 byte has on the screen.
char16_t glyph_of(uint8_t character);

// Turns what happens on the text screen into a stream of lines, for as long as that is faithful:
// teletype output, and plain text that a program writes directly from the cursor's row downward.
class Transcript final : public pc::Screen::Observer {
 public:
  struct Output {
    std::function<void(std::string_view utf8)> write;
    std::function<void()> clear;
  };

  Transcript(pc::Screen& screen, Output output);
  ~Transcript() override { screen_.set_observer(nullptr); }

  // Streams what the program has written directly since the last call.
  void poll();
  // The program has used the screen in a way that lines cannot follow.
  bool is_drawn_on() const { return drawn_on_; }
  // While the screen is being shown as a whole, teletype output is left to that.
  void set_mirrored(bool mirrored) { mirrored_ = mirrored; }
  // Streams the text that a drawn screen has scrolled away and still shows.
  void finish();

  void teletype_begins(std::string_view text) override;
  void teletype_ends() override;
  void top_row_leaves() override;

 private:
  bool try_catch_up(pc::CellPosition now);
  void catch_up(pc::CellPosition now);
  bool continues(const pc::TextGrid& grid, pc::CellPosition cursor) const;
  std::string continuation(const pc::TextGrid& grid, pc::CellPosition cursor) const;
  pc::CellPosition cursor() const { return screen_.cursor(screen_.page()); }
  void write(std::string_view text);
  void end_line();

  pc::Screen& screen_;
  Output output_;
  pc::TextGrid streamed_;  // The screen as far as the stream tells of it.
  pc::CellPosition position_;
  std::deque<std::string> scrolled_away_;
  bool in_teletype_ = false;
  bool within_line_ = false;
  bool was_behind_ = false;
  bool drawn_on_ = false;
  bool mirrored_ = false;
};

}  // namespace dosx::frontend
