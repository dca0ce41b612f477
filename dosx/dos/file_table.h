#pragma once

#include "dosx/dos/directory.h"
#include "dosx/dos/redirection.h"
#include "dosx/dos/typed_input.h"

namespace dosx::dos {

namespace handle {
inline constexpr uint16_t input = 0;
inline constexpr uint16_t output = 1;
inline constexpr uint16_t error = 2;
inline constexpr uint16_t auxiliary = 3;
inline constexpr uint16_t printer = 4;
}  // namespace handle

// An SFT entry that is in use, with what it stands for.
struct Channel {
  memory::Ref<SftEntry> entry;
  std::shared_ptr<OpenFile> file;

  bool has(uint16_t info_bits) const {
    return (entry.get(&SftEntry::info) & info_bits) == info_bits;
  }
  bool is_console() const { return has(info_bit::device | info_bit::console_input); }

  // `raw` overrides a device's cooked mode.
  Result<size_t> read(std::span<uint8_t> bytes, bool raw = false) const;
  // No bytes at all cut the file off at its position.
  Result<size_t> write(std::span<const uint8_t> bytes) const;
  Result<uint32_t> seek(uint32_t offset, platform::Origin origin) const;
  std::optional<uint8_t> peek() const { return file->peek(entry.get(&SftEntry::position)); }
};

// Handles and the system file table. Both are looked up in guest memory on every call, because
// Windows switches PSPs, swaps handle tables and links in SFT blocks of its own.
class FileTable {
 public:
  struct NewHandle {
    uint16_t handle;
    OpenAction action;
  };

  FileTable(pc::Log& log, DataSegment& data, Devices& devices, Drives& drives, WallClock& clock);

  // Gives the current PSP, which has no files yet, the five standard handles.
  void open_standard_handles(Redirection& redirection);
  // While lent, handles that lead to a redirected standard stream lead to CON.
  void lend_streams_to_console(bool lent);
  void expect_keys(bool on) {
    if (input_) input_->expect_keys(on);
  }
  Result<NewHandle> open(std::string_view path, Spelling spelling, const OpenRequest& request);
  // Gives a handle to a file that has no name on any drive.
  Result<uint16_t> adopt(std::shared_ptr<OpenFile> file, uint16_t mode);

  Result<Channel> channel(uint16_t handle) const;
  Result<void> close(uint16_t handle) { return close(data_.current_psp(), handle); }
  Result<uint16_t> duplicate(uint16_t handle);
  Result<void> duplicate_onto(uint16_t handle, uint16_t target);

  void inherit(uint16_t parent, uint16_t child);
  void close_all(uint16_t psp);

  // Null if there is no such handle or entry.
  RealPtr handle_slot(uint16_t psp, uint16_t handle) const;
  RealPtr sft_entry(uint16_t index) const;

 private:
  struct Stream {
    uint8_t index;
    SftEntry entry;
    std::shared_ptr<OpenFile> file;
  };

  uint8_t index_of(uint16_t psp, uint16_t handle) const;
  std::optional<memory::Ref<SftEntry>> entry_in_use(uint8_t index) const;
  Result<uint16_t> free_handle() const;
  Result<uint8_t> free_entry() const;
  void fill_entry(uint8_t index, const Node& node, std::shared_ptr<OpenFile> file, uint16_t mode);
  void attach(uint16_t psp, uint16_t handle, uint8_t index);
  Result<void> close(uint16_t psp, uint16_t handle);

  pc::Log& log_;
  DataSegment& data_;
  Devices& devices_;
  Drives& drives_;
  WallClock& clock_;
  // By SftEntry::host_file, which is one more than the index that the entry was made at.
  std::array<std::shared_ptr<OpenFile>, closed_handle + 1> files_;
  // What the entries of the redirected streams would hold if they were, or were not, lent.
  std::vector<Stream> spare_streams_;
  std::shared_ptr<TypedInput> input_;  // Null for a terminal.
  bool streams_lent_ = false;
};

}  // namespace dosx::dos
