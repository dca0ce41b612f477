#include "dosx/pc/video/video_memory.h"

#include <algorithm>
#include <bit>

#include "dosx/memory/layout.h"

namespace dosx::pc {
namespace {

constexpr uint32_t in_every_plane(uint8_t byte) { return byte * 0x01010101U; }

// FFh in each plane whose bit is set.
constexpr uint32_t spread(uint32_t bits) {
  return ((bits & 0xF) * 0x00204081U & 0x01010101U) * 0xFF;
}

constexpr auto video_pages =
    memory::PageRange::between(memory::layout::video_memory, memory::layout::video_rom);

}  // namespace

VideoMemory::VideoMemory(memory::AddressSpace& space, const VgaRegisters& registers)
    : space_(space), registers_(registers), planes_(plane_size) {
  space_.map_device(video_pages, *this);
}

void VideoMemory::configure() {
  static constexpr std::array<Window, 4> windows{
      {{{0xA0000}, 0x20000}, {{0xA0000}, 0x10000}, {{0xB0000}, 0x8000}, {{0xB8000}, 0x8000}}};
  const uint8_t memory_mode = registers_.sequencer[sequencer::memory_mode];
  window_ = windows[registers_.graphics[graphics::miscellaneous] >> 2 & 3];
  window_.chaining = has(memory_mode, sequencer::chain_4)      ? Chaining::four
                     : has(memory_mode, sequencer::sequential) ? Chaining::none
                                                               : Chaining::odd_even;
  if (const Window ram = acts_as_ram() ? window_ : Window{}; ram != ram_) remap(ram);
}

bool VideoMemory::acts_as_ram() const {
  if (window_.chaining == Chaining::none || window_.size > plane_size) return false;
  const auto& controller = registers_.graphics;
  const uint8_t planes = registers_.sequencer[sequencer::map_mask] & 0xF;
  const bool reads_what_it_writes =
      window_.chaining == Chaining::four
          ? planes == 0xF
          : planes == 3 && controller[graphics::read_map] < 2 &&
                has(controller[graphics::mode], graphics::odd_even) &&
                has(controller[graphics::miscellaneous], graphics::chain_odd_even);
  return reads_what_it_writes && controller[graphics::bit_mask] == 0xFF &&
         controller[graphics::enable_set_reset] == 0 && controller[graphics::rotate] == 0 &&
         !has(controller[graphics::mode], graphics::write_mode | graphics::compares);
}

void VideoMemory::remap(const Window& ram) {
  read_back();
  ram_ = ram;
  space_.map_device(video_pages, *this);
  space_.map_ram({ram.start.page(), ram.size / page_size});
  const uint32_t step = static_cast<uint32_t>(ram.chaining) + 1;
  std::array<uint8_t, page_size> page;
  for (uint32_t start = 0; start < ram.size; start += page_size) {
    for (uint32_t i = 0; i < page_size; ++i) {
      page[i] = low_byte(planes_[(start + i) & ~(step - 1)] >> 8 * (i & (step - 1)));
    }
    space_.write_bytes(ram.start + start, page);
  }
}

void VideoMemory::read_back() {
  const bool four = ram_.chaining == Chaining::four;
  uint32_t changes = 0;
  for (uint32_t offset = 0; offset < ram_.size; offset += four ? 4 : 2) {
    uint32_t& stored = planes_[offset];
    const uint32_t shown =
        four ? space_.read<uint32_t>(ram_.start + offset)
             : make_dword(high_word(stored), space_.read<uint16_t>(ram_.start + offset));
    changes |= stored ^ shown;
    stored = shown;
  }
  if (changes != 0) ++revision_;
}

std::span<const uint32_t> VideoMemory::planes() {
  read_back();
  return planes_;
}

void VideoMemory::read_text(uint32_t offset, std::span<uint8_t> bytes) {
  const bool has_ram = ram_.chaining == Chaining::odd_even;
  if (has_ram && offset + bytes.size() <= ram_.size) {
    return space_.read_bytes(ram_.start + offset, bytes);
  }
  for (uint8_t& byte : bytes) {
    offset %= plane_size;
    byte = has_ram && offset < ram_.size ? space_.read<uint8_t>(ram_.start + offset)
                                         : low_byte(planes_[offset & ~1U] >> 8 * (offset & 1));
    ++offset;
  }
}

uint64_t VideoMemory::revision() {
  read_back();
  return revision_;
}

void VideoMemory::set_plane_byte(uint32_t plane, uint32_t offset, uint8_t value) {
  uint32_t& bytes = at(offset);
  bytes = (bytes & ~(0xFFU << 8 * plane)) | uint32_t{value} << 8 * plane;
}

void VideoMemory::clear() {
  std::ranges::fill(planes_, 0);
  space_.fill(ram_.start, ram_.size, 0);
  ++revision_;
}

uint8_t VideoMemory::read(Linear address) {
  const uint32_t offset = address - window_.start;
  if (offset >= window_.size) return 0xFF;
  const auto& controller = registers_.graphics;
  const uint32_t chained = window_.chaining == Chaining::four                    ? 3
                           : has(controller[graphics::mode], graphics::odd_even) ? 1
                                                                                 : 0;
  latches = planes_[(offset & ~chained) % plane_size];
  if (has(controller[graphics::mode], graphics::compares)) {
    uint32_t differences = (latches ^ spread(controller[graphics::colour_compare])) &
                           spread(controller[graphics::colour_care]);
    differences |= differences >> 16;
    return low_byte(~(differences | differences >> 8));
  }
  const uint32_t plane = (controller[graphics::read_map] & 3 & ~chained) | (offset & chained);
  return low_byte(latches >> 8 * plane);
}

uint32_t VideoMemory::combine(uint8_t value) const {
  const auto& controller = registers_.graphics;
  const uint8_t rotated = std::rotr(value, controller[graphics::rotate] & 7);
  uint8_t bit_mask = controller[graphics::bit_mask];
  uint32_t data = spread(controller[graphics::set_reset]);
  switch (controller[graphics::mode] & graphics::write_mode) {
    case 0: {
      const uint32_t forced = spread(controller[graphics::enable_set_reset]);
      data = (data & forced) | (in_every_plane(rotated) & ~forced);
      break;
    }
    case 1: return latches;
    case 2: data = spread(value); break;
    default: bit_mask &= rotated;
  }
  switch (controller[graphics::rotate] >> 3 & 3) {
    case 1: data &= latches; break;
    case 2: data |= latches; break;
    case 3: data ^= latches; break;
    default: break;
  }
  return (data & in_every_plane(bit_mask)) | (latches & ~in_every_plane(bit_mask));
}

void VideoMemory::write(Linear address, uint8_t value) {
  uint32_t offset = address - window_.start;
  if (offset >= window_.size) return;
  uint32_t planes = registers_.sequencer[sequencer::map_mask];
  if (window_.chaining != Chaining::none) {
    const auto chained = static_cast<uint32_t>(window_.chaining);
    planes &= (window_.chaining == Chaining::four ? 1U : 5U) << (offset & chained);
    offset &= ~chained;
  }
  uint32_t& bytes = at(offset);
  bytes ^= (bytes ^ combine(value)) & spread(planes);
}

}  // namespace dosx::pc
