#pragma once

#include <functional>
#include <string>

#include "dosx/pc/bios/data_area.h"
#include "dosx/pc/video/modes.h"
#include "dosx/pc/video/vga.h"

namespace dosx::pc {

// What a text mode shows.
struct TextGrid {
  uint32_t columns = 0;
  std::vector<Cell> cells;
  std::optional<CellPosition> cursor;  // Empty while it is hidden.
  bool blinks = true;                  // Otherwise attribute bit 7 brightens the background.

  uint32_t rows() const { return columns == 0 ? 0 : static_cast<uint32_t>(cells.size() / columns); }
  std::span<const Cell> row(uint32_t index) const {
    return std::span(cells).subspan(size_t{index} * columns, columns);
  }
  // Code page 437, without the blanks at the end.
  std::string line(uint32_t index) const;
  bool operator==(const TextGrid&) const = default;
};

// The display as the BIOS sees it: modes, cursors, characters and pixels. Its state is the BIOS
// data area's.
class Screen {
 public:
  struct Area {
    CellPosition first;
    CellPosition last;
  };
  using TextListener = std::function<void(std::string_view text)>;
  // Hears of the changes that a stream of text must follow.
  class Observer {
   public:
    virtual ~Observer() = default;
    virtual void teletype_begins(std::string_view text) = 0;
    virtual void teletype_ends() = 0;
    // The whole screen is about to move up by one row.
    virtual void top_row_leaves() = 0;
  };
  static constexpr uint8_t pages = 8;
  // In AdapterData::control, and in AdapterData::options.
  static constexpr uint8_t exact_cursor = 0x01;
  static constexpr uint8_t memory_kept = 0x80;
  static constexpr uint8_t sums_greys = 0x02;
  static constexpr uint8_t keeps_palette = 0x08;
  static constexpr uint8_t text_400_lines = 0x10;
  static constexpr uint8_t text_200_lines = 0x80;

  explicit Screen(Machine& owner);

  Machine& machine;
  Vga vga;
  const memory::Ref<DisplayData> display;
  const memory::Ref<AdapterData> adapter;

  const VideoMode& mode() const;
  void set_mode(VideoMode mode, bool clears);
  uint32_t columns() const;
  uint32_t rows() const { return adapter.get(&AdapterData::last_row) + 1U; }
  uint32_t character_height() const;
  uint8_t page() const { return display.get(&DisplayData::page) % pages; }
  void set_page(uint8_t page);
  CellPosition cursor(uint8_t page) const;
  void set_cursor(uint8_t page, CellPosition position);
  void set_cursor_shape(uint16_t shape);

  void load_font(RealPtr glyphs, uint32_t height, uint32_t block, uint32_t first = 0,
                 uint32_t count = 256);
  // Makes a text mode's rows `height` lines high, and so changes their number.
  void set_character_height(uint32_t height);
  void sum_to_grey(uint32_t first, uint32_t count);

  Cell read_cell(uint8_t page, CellPosition position);
  // `count` cells from `position` on. A text mode keeps the attributes unless `colours`.
  void write_cells(uint8_t page, CellPosition position, Cell cell, bool colours,
                   uint32_t count = 1);
  // Upward if `lines` is positive. No lines means all.
  void scroll(Area area, int lines, uint8_t attribute);
  uint8_t read_pixel(uint8_t page, uint32_t x, uint32_t y);
  // Except with 256 colours, bit 7 of `colour` combines it with the pixel by XOR.
  void write_pixel(uint8_t page, uint32_t x, uint32_t y, uint8_t colour);

  // Writes at the cursor and moves it, obeying bell, backspace, line feed and carriage return.
  void put(uint8_t page, Cell cell, bool colours);
  // The same on the active page, for text that the listener hears of first.
  void teletype(std::string_view text, uint8_t colour);
  void set_text_listener(TextListener listener) { listener_ = std::move(listener); }
  void set_observer(Observer* observer) { observer_ = observer; }

  // Empty in a graphics mode.
  TextGrid text();

 private:
  Linear cell_address(uint8_t page, CellPosition position) const;
  Linear cga_address(uint32_t x, uint32_t y) const;
  uint32_t planar_offset(uint8_t page, uint32_t x, uint32_t y) const;
  Linear glyph_address(uint8_t character) const;
  void set_crtc_pair(uint8_t high_index, uint32_t value);
  void draw_glyph(uint8_t page, CellPosition position, Cell cell);
  uint8_t recognise_glyph(uint8_t page, CellPosition position);
  void copy_row(Area area, uint8_t to, uint8_t from);
  void blank_row(Area area, uint8_t row, uint8_t attribute);

  TextListener listener_;
  Observer* observer_ = nullptr;
};

}  // namespace dosx::pc
