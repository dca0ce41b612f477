// VIOCALLS, on the BIOS and the text screen. Every function ends with a handle, which is always 0.

#include "krnl16/fapi/exports.h"
#include "krnl16/fapi/status.h"
#include "krnl16/kernel.h"

namespace dosx::krnl16::fapi {
namespace {

using abi::Bytes;
using abi::FarPtr;
using Word = uint16_t;
enum class Video : uint16_t {};

struct CursorShape {
  Word first_line, last_line, width, attribute;
};

struct ModeInformation {
  Word size;
  uint8_t type, color_bits;
  Word columns, rows, width, height;
};

// Which bytes of each cell a call moves.
enum class Part : uint8_t { character, attribute, cell };

class Screen {
 public:
  explicit Screen(Kernel& kernel) : kernel_(kernel) {}

  abi::Registers bios(const abi::Registers& registers) const {
    return kernel_.bridge.interrupt(0x10, registers);
  }
  Word columns() const { return std::clamp<Word>(bios_data(0x4A).load<Word>(), 1, UINT8_MAX); }
  Word rows() const {
    return std::min<Word>(bios_data(0x84).load<uint8_t>() + 1, buffer_cells / columns());
  }
  Word font_height() const { return bios_data(0x85).load<Word>(); }
  Selector selector() const { return kernel_.selectors.for_segment(0xB800); }

  Status check(Word row, Word column) const {
    if (row >= rows()) return Status::bad_row;
    return column >= columns() ? Status::bad_column : Status::ok;
  }

  // Output that passes the end of a row goes on in the next, and stops at the end of the screen.
  Status write(Word row, Word column, Part part, std::string_view pattern, uint32_t count) const {
    if (const Status status = check(row, column); status != Status::ok || pattern.empty())
      return status;
    const size_t width = part == Part::cell ? 2 : 1;
    for (uint32_t i = 0; i < std::min(count, room(row, column)); ++i) {
      (cell(row, column) + (2 * i + (part == Part::attribute ? 1 : 0)))
          .write(pattern.substr(i * width % pattern.size(), width));
    }
    return Status::ok;
  }

  Status read(Word row, Word column, Part part, const Bytes& out, const FarPtr<Word>& size) const {
    if (const Status status = check(row, column); status != Status::ok) return status;
    const uint32_t width = part == Part::cell ? 2 : 1;
    std::string bytes;
    for (uint32_t i = 0; i < std::min(size.get() / width, room(row, column)); ++i) {
      bytes += (cell(row, column) + 2 * i).read(width);
    }
    out.write(bytes);
    size.set(static_cast<Word>(bytes.size()));
    return Status::ok;
  }

  // Each cell takes what lay `down` rows below it and `right` columns to its right.
  Status scroll(Word top, Word left, Word bottom, Word last, int down, int right, Word fill) const {
    bottom = std::min<Word>(bottom, rows() - 1);
    last = std::min<Word>(last, columns() - 1);
    if (top > bottom) return Status::bad_row;
    if (left > last) return Status::bad_column;
    std::vector<Word> cells;
    for (int row = top + down; row <= bottom + down; ++row) {
      for (int column = left + right; column <= last + right; ++column) {
        const bool is_inside = row >= top && row <= bottom && column >= left && column <= last;
        cells.push_back(is_inside ? cell(row, column).load<Word>() : fill);
      }
    }
    auto next = cells.begin();
    for (int row = top; row <= bottom; ++row) {
      for (int column = left; column <= last; ++column) cell(row, column).store(*next++);
    }
    return Status::ok;
  }

 private:
  static constexpr Word buffer_cells = 0x4000;

  Bytes bios_data(Word offset) const { return kernel_.at({offset, dpmi::bios_data_selector}); }
  uint32_t room(Word row, Word column) const {
    return static_cast<uint32_t>((rows() - row) * columns() - column);
  }
  Bytes cell(int row, int column) const {
    return kernel_.at({static_cast<Word>(2 * (row * columns() + column)), selector()});
  }

  Kernel& kernel_;
};

template <int down, int right>
Status scroll(Screen& screen, Word top, Word left, Word bottom, Word last, Word count,
              FarPtr<Word> fill, Video) {
  return screen.scroll(top, left, bottom, last, down * count, right * count, fill.get());
}

template <Part part>
Status repeat(Screen& screen, Bytes pattern, Word count, Word row, Word column, Video) {
  return screen.write(row, column, part, pattern.read(part == Part::cell ? 2 : 1), count);
}

template <Part part>
Status write_string(Screen& screen, Bytes text, Word size, Word row, Word column, Video) {
  return screen.write(row, column, part, text.read(size), part == Part::cell ? size / 2U : size);
}

template <Part part>
Status read_string(Screen& screen, Bytes out, FarPtr<Word> size, Word row, Word column, Video) {
  return screen.read(row, column, part, out, size);
}

Status write_with_attribute(Screen& screen, Bytes text, Word size, Word row, Word column,
                            Bytes attribute, Video) {
  screen.write(row, column, Part::attribute, attribute.read(1), size);
  return screen.write(row, column, Part::character, text.read(size), size);
}

Status write_teletype(Kernel& kernel, Bytes text, Word size, Video) {
  for (const char letter : text.read(size))
    kernel.bridge.interrupt(0x29, {.ax = static_cast<uint8_t>(letter)});
  return Status::ok;
}

Status get_position(Screen& screen, FarPtr<Word> row, FarPtr<Word> column, Video) {
  const Word place = screen.bios({.ax = 0x0300}).dx;
  row.set(high_byte(place));
  column.set(low_byte(place));
  return Status::ok;
}

Status set_position(Screen& screen, Word row, Word column, Video) {
  const Status status = screen.check(row, column);
  if (status == Status::ok)
    screen.bios({.ax = 0x0200, .dx = make_word(low_byte(row), low_byte(column))});
  return status;
}

constexpr Word hidden_cursor = 0x2000;

Status get_cursor(Screen& screen, FarPtr<CursorShape> out, Video) {
  const Word lines = screen.bios({.ax = 0x0300}).cx;
  out.set({high_byte(lines & ~hidden_cursor), low_byte(lines), 1,
           static_cast<Word>((lines & hidden_cursor) != 0 ? UINT16_MAX : 0)});
  return Status::ok;
}

Status set_cursor(Screen& screen, FarPtr<CursorShape> given, Video) {
  const CursorShape shape = given.get();
  const Word lines = make_word(low_byte(shape.first_line), low_byte(shape.last_line));
  screen.bios(
      {.ax = 0x0100, .cx = low_word(lines | (shape.attribute == UINT16_MAX ? hidden_cursor : 0U))});
  return Status::ok;
}

// The caller's first word says how much of the structure it has.
Status get_mode(Kernel& kernel, Screen& screen, FarPtr<Word> out, Video) {
  const Word size = std::min<Word>(out.get(), sizeof(ModeInformation));
  kernel.dos.scratch().store(
      ModeInformation{size, 1, 4, screen.columns(), screen.rows(), low_word(screen.columns() * 9U),
                      static_cast<Word>(screen.rows() * screen.font_height())});
  out.write(kernel.dos.scratch().read(size));
  return Status::ok;
}

Status set_mode(Screen& screen, FarPtr<Word> given, Video) {
  constexpr uint8_t graphics = 0x02;
  if (((given + offsetof(ModeInformation, type)).load<uint8_t>() & graphics) != 0)
    return Status::bad_video_mode;
  if (given.get() < offsetof(ModeInformation, width)) return Status::ok;
  const auto [columns, rows] =
      (given + offsetof(ModeInformation, columns)).load<std::array<Word, 2>>();
  if (columns == screen.columns() && rows == screen.rows()) return Status::ok;
  if ((columns != 40 && columns != 80) || (rows != 25 && rows != 43 && rows != 50))
    return Status::bad_video_mode;
  screen.bios({.ax = make_word(0x12, rows == 43 ? 1 : 2), .bx = 0x30});  // 350 or 400 lines.
  screen.bios({.ax = make_word(0, columns == 40 ? 1 : 3)});
  if (rows != 25) screen.bios({.ax = 0x1112});  // The font of 8 lines.
  return Status::ok;
}

Status get_physical_buffer(Kernel& kernel, Bytes request, Word /*reserved*/) {
  const auto [start, size] = request.load<std::array<uint32_t, 2>>();
  if (start < memory::layout::video_memory.value || size > abi::segment_span ||
      start > memory::layout::video_rom.value - size) {
    return Status::invalid_parameter;
  }
  (request + 2 * sizeof(uint32_t))
      .store(kernel.selectors.for_segment(low_word(start / dos::paragraph_size)));
  return Status::ok;
}

Status get_configuration(Word /*reserved*/, FarPtr<Word> out, Video) {
  constexpr Word vga = 3;
  constexpr Word color_display = 4;
  constexpr uint32_t memory_size = 256 * config::kib;
  (out + sizeof(Word))
      .store(
          std::array<Word, 4>{vga, color_display, low_word(memory_size), high_word(memory_size)});
  return Status::ok;
}

}  // namespace

Exports video_exports() {
  return {
      far_pascal(2, "VioGetPhysBuf", get_physical_buffer),
      far_pascal(7, "VioScrollUp", scroll<1, 0>),
      far_pascal(9, "VioGetCurPos", get_position),
      far_pascal(10, "VioWrtCellStr", write_string<Part::cell>),
      far_pascal(12, "VioScrollRt", scroll<0, -1>),
      far_pascal(13, "VioWrtCharStr", write_string<Part::character>),
      far_pascal(15, "VioSetCurPos", set_position),
      far_pascal(19, "VioWrtTTY", write_teletype),
      far_pascal(21, "VioGetMode", get_mode),
      far_pascal(22, "VioSetMode", set_mode),
      far_pascal(24, "VioReadCellStr", read_string<Part::cell>),
      far_pascal(26, "VioWrtNAttr", repeat<Part::attribute>),
      far_pascal(27, "VioGetCurType", get_cursor),
      far_pascal(30, "VioReadCharStr", read_string<Part::character>),
      far_pascal(32, "VioSetCurType", set_cursor),
      far_pascal(44, "VioScrollLf", scroll<0, 1>),
      far_pascal(46, "VioGetConfig", get_configuration),
      far_pascal(47, "VioScrollDn", scroll<-1, 0>),
      far_pascal(48, "VioWrtCharStrAtt", write_with_attribute),
      far_pascal(52, "VioWrtNCell", repeat<Part::cell>),
      far_pascal(53, "VioWrtNChar", repeat<Part::character>),
      // The one session is always in front, so its logical buffer is the screen itself.
      far_pascal(18, "VioScrUnLock", [](Video) { return Status::ok; }),
      far_pascal(23, "VioScrLock",
                 [](Word, FarPtr<uint8_t> is_refused, Video) {
                   is_refused.set(0);
                   return Status::ok;
                 }),
      far_pascal(31, "VioGetBuf",
                 [](Screen& screen, FarPtr<abi::Far> buffer, FarPtr<Word> size, Video) {
                   buffer.set({0, screen.selector()});
                   size.set(static_cast<Word>(2 * screen.rows() * screen.columns()));
                   return Status::ok;
                 }),
      far_pascal(43, "VioShowBuf", [](Word, Word, Video) { return Status::ok; }),
  };
}

}  // namespace dosx::krnl16::fapi
