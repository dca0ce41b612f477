#include "dosx/pc/bios/video_bios.h"
#include "dosx/pc/video/video_rom.h"

namespace dosx::pc {
namespace {

using namespace cpu::names;

#pragma pack(push, 1)

struct StateReport {
  RealPtr abilities;
  DisplayData display;
  uint8_t rows;
  uint16_t character_height;
  uint8_t active_display;
  uint8_t other_display;
  uint16_t colours;
  uint8_t pages;
  uint8_t lines_code;
  std::array<uint8_t, 2> font_blocks;
  uint8_t flags;
  std::array<uint8_t, 3> reserved;
  uint8_t memory_code;
  std::array<uint8_t, 14> unused;
};
static_assert(sizeof(StateReport) == 0x40);

// The three parts of function 1Ch's buffer, whose layout is each BIOS's own.
struct SavedHardware {
  VgaRegisters registers;
  Vga::Indexes indexes;
  uint32_t latches;
};

struct SavedData {
  DisplayData display;
  AdapterData adapter;
  RealPtr upper_font;
  RealPtr graphics_font;
};

struct SavedColours {
  Dac dac;
  uint8_t mask;
};

#pragma pack(pop)

// Walks the parts of the buffer that a call names.
class StateBuffer {
 public:
  enum Function : uint8_t { measure, save, restore };

  explicit StateBuffer(Call& call)
      : memory_(call.machine.memory),
        function_(call.get(al)),
        parts_(call.get(cx)),
        start_(call.real_pointer(es, bx)) {}

  // Gives what was saved, if the part is to be restored.
  template <typename Part>
  std::optional<Part> next(uint16_t bit, const Part& present) {
    if (!has(parts_, bit)) return std::nullopt;
    const memory::Ref<Part> part(memory_, start_ + size_);
    size_ += sizeof(Part);
    if (function_ == save) part.store(present);
    return function_ == restore ? std::optional(part.load()) : std::nullopt;
  }
  uint32_t size() const { return size_; }

 private:
  memory::AddressSpace& memory_;
  uint8_t function_;
  uint16_t parts_;
  RealPtr start_;
  uint32_t size_ = 0;
};

}  // namespace

void report_video_state(Screen& screen, Call& call) {
  if (call.get(bx) != 0) return;
  const VideoMode& mode = screen.mode();
  const AdapterData adapter = screen.adapter.load();
  const VgaRegisters& registers = screen.vga.registers;
  const uint32_t lines = mode.is_text() ? screen.vga.frame_height() : mode.lines;
  const bool blinks = has(registers.attribute[attribute::mode], attribute::blinking);
  const StateReport report{
      .abilities = video_rom::abilities,
      .display = screen.display.load(),
      .rows = low_byte(screen.rows()),
      .character_height = adapter.character_height,
      .active_display = 0x08,
      .colours = low_word(mode.is_mono() ? 0 : 1U << mode.pixel_bits),
      .pages = mode.pages,
      .lines_code = low_byte(lines == 200   ? 0
                             : lines == 350 ? 1
                             : lines == 400 ? 2
                                            : 3),
      .flags = low_byte((adapter.options & 0xFU) | (blinks ? 0x20U : 0) |
                        (has(adapter.control, Screen::exact_cursor) ? 0 : 0x10U)),
      .memory_code = 3};
  call.machine.memory.write(call.real_pointer(es, di).linear(), report);
  call.set(al, 0x1B);
}

void keep_video_state(Screen& screen, Call& call) {
  constexpr uint32_t block_size = 64;
  const uint8_t function = call.get(al);
  if (function > StateBuffer::restore) return;
  Vga& vga = screen.vga;
  Machine& machine = call.machine;
  StateBuffer buffer(call);
  if (const auto saved =
          buffer.next(1, SavedHardware{vga.registers, vga.indexes, vga.memory.latches})) {
    vga.registers = saved->registers;
    vga.indexes = saved->indexes;
    vga.memory.latches = saved->latches;
    vga.memory.configure();
  }
  if (const auto saved = buffer.next(2, SavedData{screen.display.load(), screen.adapter.load(),
                                                  machine.vector(0x1F), machine.vector(0x43)})) {
    screen.display.store(saved->display);
    screen.adapter.store(saved->adapter);
    machine.set_vector(0x1F, saved->upper_font);
    machine.set_vector(0x43, saved->graphics_font);
  }
  if (const auto saved = buffer.next(4, SavedColours{vga.dac, vga.dac_mask})) {
    vga.dac = saved->dac;
    vga.dac_mask = saved->mask;
  }
  if (function == StateBuffer::measure)
    call.set(bx, low_word((buffer.size() + block_size - 1) / block_size));
  call.set(al, 0x1C);
}

}  // namespace dosx::pc
