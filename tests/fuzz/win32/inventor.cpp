#include "tests/fuzz/win32/inventor.h"

#include "thunks/common/guest_memory.h"

namespace dosx::fuzz {

uint16_t Inventor::word() {
  constexpr auto edges = std::to_array<uint16_t>({0x7FFF, 0x8000, 0xFFFE, 0xFFFF, 0xFF, 0x100});
  switch (below(16)) {
    case 0: return any_of(windows);
    case 1: return any_of(contexts);
    case 2:
    case 3:
    case 4: return any_of(handles);
    case 5: return any_of(edges);
    case 6: return low_word(random_());
    case 7: return low_word(1U << below(16));
    case 8:
    case 9:
    case 10: return low_word(below(0x40));
    case 11:
    case 12: return 0;
    default: return low_word(below(6));
  }
}

uint16_t Inventor::message() {
  constexpr auto firsts = std::to_array<uint16_t>({0, 0, 0x40, 0x80, 0x100, 0x200, 0x300, 0x3E0});
  constexpr uint16_t first_private = 0x400;
  if (below(2) == 0) return low_word(first_private + below(0x28));
  return low_word(below(8) == 0 ? below(first_private) : any_of(firsts) + below(0x40));
}

uint32_t Inventor::dword() {
  if (below(3) == 0) return pointer();
  const uint16_t low = word();
  return make_dword(below(2) == 0 ? word() : 0, low);
}

uint32_t Inventor::pointer() {
  const uint32_t choice = below(16);
  if (choice == 0 || depth_ == 2) return 0;
  if (choice == 1) return (caller_.data() + (data_size - 1 - below(8))).value();
  if (choice < 5) return any_of(procedures);
  if (choice < 7) return text();
  if (choice == 7) return resource(Format::bitmap);
  ++depth_;
  const std::string bytes = structure();
  --depth_;
  return place(bytes);
}

uint32_t Inventor::text() {
  constexpr auto texts = std::to_array<std::string_view>(
      {"Acts", "edit", "button", "listbox", "combobox", "static", "scrollbar", "mdiclient",
       "#32770", "#32768", "combolbox", "DISPLAY", "A.TXT", "*.*", "Helv", "", "&a\tb\r\nc d",
       "#1"});
  const uint32_t choice = below(24);
  if (choice < 3) return choice == 0 ? 0 : word();
  if (choice == 3) return place(std::string(below(0x800), static_cast<char>(random_())) + '\0');
  return place(std::string(any_of(texts)) + '\0');
}

// Many structures begin with their size, or with a window and a message.
std::string Inventor::structure() {
  constexpr auto sizes = std::to_array<uint32_t>({10, 22, 32, 36, 40, 46, 52, 72});
  const uint32_t choice = below(4);
  std::string bytes;
  if (choice == 0) bytes = abi::bytes_of(any_of(sizes));
  if (choice == 1) bytes = abi::bytes_of(std::array{any_of(windows), message()});
  const uint32_t rarity = 2 + below(12);
  while (bytes.size() < 80) {
    bytes += below(rarity) == 0 ? abi::bytes_of(dword()) : abi::bytes_of(word());
  }
  return bytes;
}

std::string Inventor::damaged(Format format) {
  std::string bytes = any_of(samples_of(format));
  for (uint32_t left = below(6); left != 0; --left) {
    const std::string patch = abi::bytes_of(word()).substr(below(2));
    const uint32_t at = below(bytes.size());
    bytes.replace(at - at % patch.size(), patch.size(), patch);
  }
  return bytes;
}

uint32_t Inventor::resource(Format format) { return place(damaged(format)); }

uint16_t Inventor::block(Format format) {
  return krnl16::word_of(thunks::make_block(kernel_, damaged(format)));
}

uint32_t Inventor::place(std::string_view bytes) {
  if (next_place_ + bytes.size() >= data_size) next_place_ = 0;
  const abi::Far address = caller_.data() + next_place_;
  next_place_ += static_cast<uint32_t>(bytes.size());
  abi::is_faultless([&] { kernel_.at(address).write(bytes); });
  return address.value();
}

}  // namespace dosx::fuzz
