#include "krnl16/sides.h"

#include <fstream>

#include "dosx/dos/tables.h"
#include "dosx/ne/ne_file.h"

namespace dosx::krnl16 {
namespace {

template <typename T>
bool read_structure(std::ifstream& file, uint32_t start, T& value) {
  return static_cast<bool>(file.seekg(start).read(reinterpret_cast<char*>(&value), sizeof(T)));
}

}  // namespace

Sides sides_of(const std::filesystem::path& path) {
  // The most DOS code that still only refuses to run, or for Windows, starts Windows.
  constexpr uint32_t os2_refusal = 0x200;
  constexpr uint32_t windows_refusal = 0x4000;
  std::ifstream file(path, std::ios::binary);
  ne::DosHeader stub{};
  ne::Header header{};
  if (!read_structure(file, 0, stub) || stub.signature != ne::dos_signature) return {};
  // A file that ends within this header goes to the NE loader, which says so.
  read_structure(file, stub.new_header, header);
  if (header.signature != ne::signature || header.system > ne::System::windows386 ||
      header.system == ne::System::dos4) {
    return {};
  }
  Side side = header.system <= ne::System::os2 ? Side::os2 : Side::windows;
  const uint32_t code_start = stub.header_paragraphs * dos::paragraph_size;
  const uint32_t code_size = stub.new_header - std::min(stub.new_header, code_start);
  if (header.system == ne::System::unknown) {
    if (const auto parsed = ne::NeFile::read(path); parsed && parsed->is_for_windows()) {
      side = Side::windows;
    }
  }
  const bool only_refuses = code_size <= (side == Side::os2 ? os2_refusal : windows_refusal) &&
                            stub.entry.linear().value <= code_size;
  return {only_refuses ? side : Side::dos, side};
}

}  // namespace dosx::krnl16
