#include "dosx/frontend/transcript.h"

#include <algorithm>
#include <utility>

#include "dosx/platform/code_page.h"
#include "dosx/platform/unicode.h"

namespace dosx::frontend {
namespace {

bool is_blank(std::span<const pc::Cell> cells) {
  return std::ranges::all_of(cells, [](pc::Cell cell) {
    return (cell.character == ' ' || cell.character == 0) && cell.attribute < 0x10;
  });
}

std::u16string glyphs_of(std::string_view text) {
  std::u16string glyphs;
  for (const char character : text) glyphs += glyph_of(static_cast<uint8_t>(character));
  return glyphs;
}

std::string shown_as_utf8(std::string_view text) {
  return platform::utf16_to_utf8(glyphs_of(text));
}

}  // namespace

char16_t glyph_of(uint8_t character) {
  constexpr std::u16string_view controls = u" ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼";
  if (character < controls.size()) return controls[character];
  return character == 0x7F ? u'⌂' : platform::cp437_to_unicode(character);
}

Transcript::Transcript(pc::Screen& screen, Output output)
    : screen_(screen), output_(std::move(output)), streamed_(screen.text()), position_(cursor()) {
  screen.set_observer(this);
}

void Transcript::write(std::string_view text) {
  if (text.empty()) return;
  within_line_ = text.back() != '\n';
  output_.write(text);
}

void Transcript::end_line() {
  if (within_line_) write("\r\n");
}

bool Transcript::continues(const pc::TextGrid& grid, pc::CellPosition cursor) const {
  if (grid.columns != streamed_.columns || grid.rows() != streamed_.rows() ||
      cursor.row < position_.row || cursor.row >= grid.rows()) {
    return false;
  }
  for (uint32_t row = 0; row < grid.rows(); ++row) {
    if (std::ranges::equal(grid.row(row), streamed_.row(row))) continue;
    const bool is_plain = std::ranges::all_of(
        grid.row(row), [](pc::Cell cell) { return cell.attribute == pc::Cell{}.attribute; });
    if (row < position_.row || row > cursor.row || !is_plain) return false;
  }
  return true;
}

std::string Transcript::continuation(const pc::TextGrid& grid, pc::CellPosition cursor) const {
  std::string text;
  std::string before = streamed_.line(position_.row);
  size_t column = position_.column;
  for (uint32_t row = position_.row;; ++row) {
    std::string line = grid.line(row);
    const bool is_last = row == cursor.row;
    line.resize(std::max({line.size(), before.size(), column, is_last ? cursor.column : size_t{}}),
                ' ');
    before.resize(line.size(), ' ');
    if (line.compare(0, column, before, 0, column) != 0) {
      text += '\r';
      column = 0;
    }
    text += shown_as_utf8(line.substr(column));
    if (is_last) return text + std::string(line.size() - cursor.column, '\b');
    text += "\r\n";
    before.clear();
    column = 0;
  }
}

// A program may be caught between writing a line and moving the cursor, so it gets a second look.
void Transcript::poll() {
  const bool behind = !drawn_on_ && !try_catch_up(cursor());
  if (std::exchange(was_behind_, behind) && behind) drawn_on_ = true;
}

void Transcript::catch_up(pc::CellPosition now) { drawn_on_ = drawn_on_ || !try_catch_up(now); }

bool Transcript::try_catch_up(pc::CellPosition now) {
  pc::TextGrid grid = screen_.text();
  if (grid.cells.empty() || (now == position_ && grid.cells == streamed_.cells)) return true;
  if (continues(grid, now)) {
    write(continuation(grid, now));
  } else if (is_blank(grid.cells) && now == pc::CellPosition{}) {
    end_line();
    output_.clear();
  } else {
    return false;
  }
  streamed_ = std::move(grid);
  position_ = now;
  return true;
}

void Transcript::teletype_begins(std::string_view text) {
  catch_up(cursor());
  in_teletype_ = true;
  if (drawn_on_ && mirrored_) return;
  std::u16string glyphs = glyphs_of(text);
  for (size_t i = 0; (i = text.find_first_of("\a\b\t\n\r", i)) != std::string_view::npos; ++i) {
    glyphs[i] = static_cast<char16_t>(text[i]);
  }
  write(platform::utf16_to_utf8(glyphs));
}

void Transcript::teletype_ends() {
  in_teletype_ = false;
  if (drawn_on_ || screen_.vga.registers.is_graphics()) return;
  streamed_ = screen_.text();
  position_ = cursor();
}

void Transcript::top_row_leaves() {
  constexpr size_t most_rows = 10'000;
  if (in_teletype_ && !drawn_on_) return;
  const pc::TextGrid grid = screen_.text();
  if (grid.cells.empty() || streamed_.cells.empty()) return;
  // Wherever the cursor was left, the program has reached the last row.
  const uint32_t last_row = grid.rows() - 1;
  catch_up({low_byte(static_cast<uint32_t>(grid.line(last_row).size())), low_byte(last_row)});
  const bool was_streamed = in_teletype_ && !mirrored_;
  if (drawn_on_ && !was_streamed &&
      (grid.line(0) != streamed_.line(0) || !scrolled_away_.empty())) {
    if (scrolled_away_.size() == most_rows) scrolled_away_.pop_front();
    scrolled_away_.push_back(grid.line(0));
  }
  streamed_.cells.erase(streamed_.cells.begin(), streamed_.cells.begin() + streamed_.columns);
  streamed_.cells.resize(streamed_.cells.size() + streamed_.columns);
  if (position_.row > 0) --position_.row;
}

void Transcript::finish() {
  catch_up(cursor());
  if (!std::exchange(drawn_on_, false)) return;
  const pc::TextGrid grid = screen_.text();
  std::deque<std::string> lines = std::move(scrolled_away_);
  for (uint32_t row = 0; row < grid.rows(); ++row) {
    const bool is_known = row < streamed_.rows() && grid.line(row) == streamed_.line(row);
    if (!lines.empty() || !(is_known || grid.line(row).empty())) lines.push_back(grid.line(row));
  }
  while (!lines.empty() && lines.back().empty()) lines.pop_back();
  for (const std::string& line : lines) {
    end_line();
    write(shown_as_utf8(line) + "\r\n");
  }
}

}  // namespace dosx::frontend
