// LZEXPAND: reading the files that COMPRESS makes, and plain ones through the same calls.

#include "dosx/abi/plain_bytes.h"
#include "krnl16/ansi.h"
#include "krnl16/api/exports.h"
#include "krnl16/kernel.h"

namespace dosx::krnl16::api {
namespace {

using abi::Bytes;
using abi::Text;

#pragma pack(push, 1)

struct CompressedHead {
  std::array<char, 9> signature;
  char last_letter;  // Of the name, where the file has '_'.
  uint32_t size;

  bool is_valid() const {
    return std::string_view(signature.data(), signature.size()) ==
           "SZDD\x88\xF0\x27\x33"
           "A";
  }
};
static_assert(sizeof(CompressedHead) == 14);

#pragma pack(pop)

namespace lz_error {
constexpr int16_t bad_input = -1;
constexpr int16_t read = -3;
constexpr int16_t write = -4;
constexpr int16_t no_memory = -5;
constexpr int16_t bad_value = -7;
}  // namespace lz_error

constexpr uint16_t transfer_size = 0x1000;

// Each flag byte covers eight items: a literal, or a run out of a ring of recent bytes.
std::string expand(std::string_view packed, size_t size) {
  constexpr size_t ring_size = 0x1000;
  constexpr size_t shortest_run = 3;
  std::string ring(ring_size, ' ');
  std::string out;
  const auto put = [&](char byte) {
    ring[(out.size() + ring_size - 16) % ring_size] = byte;
    out += byte;
  };
  size_t at = 0;
  const auto next = [&]() -> uint32_t {
    return at < packed.size() ? static_cast<uint8_t>(packed[at++]) : 0;
  };
  for (uint32_t flags = 1; at < packed.size() && out.size() < size; flags >>= 1U) {
    if (flags == 1) flags = next() | 0x100U;
    const uint32_t first = next();
    if ((flags & 1U) != 0) {
      put(static_cast<char>(first));
      continue;
    }
    const uint32_t second = next();
    const size_t from = first | (second & 0xF0U) << 4U;
    for (size_t i = 0; i < (second & 0x0FU) + shortest_run; ++i) put(ring[(from + i) % ring_size]);
  }
  out.resize(std::min(out.size(), size));
  return out;
}

// A compressed file is expanded when it is opened, and gets a handle above those of DOS.
class Expansions {
 public:
  explicit Expansions(Kernel& kernel) : dos_(kernel.dos) {}

  CompressedHead head_of(uint16_t file) {
    if (!dos_.seek(file, 0, seek_origin::start)) return {};
    return abi::from_bytes<CompressedHead>(read_plain(file, sizeof(CompressedHead)));
  }

  int16_t adopt(uint16_t file) {
    const CompressedHead head = head_of(file);
    if (!head.is_valid()) {
      return dos_.seek(file, 0, seek_origin::start) ? static_cast<int16_t>(file)
                                                    : lz_error::bad_input;
    }
    uint16_t handle = first_handle;
    while (files_.contains(handle)) ++handle;
    if (handle == first_handle + most_files || head.size > largest_file) return lz_error::no_memory;
    std::string bytes = expand(read_plain(file, 2 * size_t{head.size} + 1), head.size);
    if (bytes.size() != head.size) return lz_error::read;
    files_[handle] = {file, std::move(bytes)};
    return static_cast<int16_t>(handle);
  }

  std::string read(uint16_t handle, uint16_t count) {
    const auto found = files_.find(handle);
    if (found == files_.end()) return read_plain(handle, count);
    File& file = found->second;
    std::string piece = file.bytes.substr(file.position, count);
    file.position += piece.size();
    return piece;
  }

  int32_t seek(uint16_t handle, int32_t offset, uint8_t origin) {
    const auto found = files_.find(handle);
    if (found == files_.end()) {
      const auto position = dos_.seek(handle, static_cast<uint32_t>(offset), origin);
      return position ? static_cast<int32_t>(*position) : lz_error::bad_input;
    }
    File& file = found->second;
    const std::array<size_t, 3> origins{0, file.position, file.bytes.size()};
    if (origin >= origins.size()) return lz_error::bad_value;
    const size_t position = origins[origin] + static_cast<size_t>(offset);
    if (position > file.bytes.size()) return lz_error::bad_value;
    return static_cast<int32_t>(file.position = position);
  }

  int32_t copy(uint16_t from, uint16_t to) {
    const bool is_temporary = !files_.contains(from);
    const int16_t adopted = is_temporary ? adopt(from) : static_cast<int16_t>(from);
    if (adopted < 0) return adopted;
    const auto source = static_cast<uint16_t>(adopted);
    int32_t total = 0;
    while (total >= 0 && total < INT32_MAX - transfer_size) {
      const std::string piece = read(source, transfer_size);
      if (piece.empty()) break;
      total = dos_.write(to, piece) ? total + static_cast<int32_t>(piece.size()) : lz_error::write;
    }
    if (is_temporary) files_.erase(source);
    return total;
  }

  void close(uint16_t handle) {
    const auto file = files_.extract(handle);
    static_cast<void>(dos_.close(file ? file.mapped().source : handle));
  }

 private:
  static constexpr uint16_t first_handle = 0x400;
  static constexpr uint16_t most_files = 16;
  static constexpr uint32_t largest_file = 32U << 20U;

  struct File {
    uint16_t source = 0;
    std::string bytes;
    size_t position = 0;
  };

  std::string read_plain(uint16_t file, size_t size) {
    auto bytes = dos_.read_bytes(file, size);
    return bytes ? std::move(*bytes) : std::string();
  }

  DosCalls& dos_;
  std::map<uint16_t, File> files_;
};

std::string compressed_name(std::string name) {
  const size_t dot = name.find_last_of(".\\");
  if (dot == std::string::npos || name[dot] != '.') return name + "._";
  return name.substr(0, dot + 3) + '_';
}

int16_t open_expanding(Kernel& kernel, Expansions& expansions, Text name, Bytes /*record*/,
                       uint16_t style) {
  // OpenFile finds the same arguments on the stack.
  constexpr uint16_t open_file_ordinal = 74;
  const Export& open_file = kernel.builtins.find("KERNEL")->exports.at(open_file_ordinal);
  abi::Frame frame(kernel.machine, "KERNEL", open_file.prototype);
  open_file.call(kernel, frame);
  uint16_t file = kernel.registers().get(cpu::Reg16::ax);
  constexpr uint16_t not_for_reading = open_mode::write | open_mode::read_write |
                                       open_style::parse | open_style::remove | open_style::create |
                                       open_style::exists;
  if ((style & not_for_reading) != 0) return static_cast<int16_t>(file);
  if (file == UINT16_MAX) {
    const auto other = kernel.dos.open(to_oem(compressed_name(name.or_empty())), low_byte(style));
    if (!other) return lz_error::bad_input;
    file = *other;
  }
  const int16_t handle = expansions.adopt(file);
  if (handle < 0) expansions.close(file);
  return handle;
}

int16_t expanded_name(Kernel& kernel, Expansions& expansions, Text name, Bytes to) {
  std::string path = name.text();
  const auto file = kernel.dos.open(to_oem(path), open_mode::read);
  if (!file) return lz_error::bad_value;
  const CompressedHead head = expansions.head_of(*file);
  expansions.close(*file);
  if (head.is_valid() && path.ends_with('_')) path.back() = head.last_letter;
  to.put_text(path);
  return 1;
}

int32_t copy_expanding(Expansions& expansions, uint16_t from, uint16_t to) {
  return expansions.copy(from, to);
}

}  // namespace

Exports expansion_exports() {
  return {
      far_pascal(1, "LZCopy", copy_expanding),
      far_pascal(2, "LZOpenFile", open_expanding),
      far_pascal(3, "LZInit", [](Expansions& all, uint16_t file) { return all.adopt(file); }),
      far_pascal(4, "LZSeek",
                 [](Expansions& all, uint16_t file, int32_t offset, uint8_t origin) {
                   return all.seek(file, offset, origin);
                 }),
      far_pascal(5, "LZRead",
                 [](Expansions& all, uint16_t file, Bytes to, uint16_t count) {
                   const std::string bytes = all.read(file, count);
                   to.write(bytes);
                   return static_cast<uint16_t>(bytes.size());
                 }),
      far_pascal(6, "LZClose", [](Expansions& all, uint16_t file) { all.close(file); }),
      // These two hold and free buffers between copies, which need none here.
      far_pascal(7, "LZStart", [] { return true; }),
      far_pascal(8, "CopyLZFile", copy_expanding),
      far_pascal(9, "LZDone", [] {}),
      far_pascal(10, "GetExpandedName", expanded_name),
  };
}

}  // namespace dosx::krnl16::api
