#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "dosx/ne/ne_format.h"
#include "dosx/platform/result.h"

namespace dosx::ne {

// A function of another module: by its name if it has one, and else by ordinal.
struct Import {
  uint16_t module = 0;  // An index into NeFile::modules.
  uint16_t ordinal = 0;
  std::string name;

  auto operator<=>(const Import&) const = default;
};

// An NE file whose tables have all been checked, so that nothing in it leads outside it.
class NeFile {
 public:
  struct Entry {
    static constexpr uint8_t exported = 0x01;
    static constexpr uint8_t shared_data = 0x02;
    static constexpr uint16_t constant = 0xFE;  // As the segment: the offset is only a number.

    Place place;
    uint8_t flags;
  };
  struct Resource {
    uint16_t handle;   // Where its entry lies, as in Windows.
    std::string type;  // In upper case; a number is written as "#12".
    std::string name;
    uint16_t flags;
    uint32_t start;
    uint32_t size;
  };
  struct Fixup {
    Relocation relocation;
    std::vector<uint16_t> sites;
  };
  struct Contents {
    std::string bytes;
    std::vector<Fixup> fixups;
  };

  // The error completes "FILE: ...".
  static platform::Result<NeFile, std::string> parse(std::string bytes);
  static platform::Result<NeFile, std::string> read(const std::filesystem::path& path);

  Header header{};
  std::string name;
  std::vector<Segment> segments;
  std::vector<std::string> modules;  // Names are in upper case.
  std::map<uint16_t, Entry> entries;
  std::map<std::string, uint16_t, std::less<>> ordinals;
  std::vector<Resource> resources;
  uint16_t resource_shift = 0;

  size_t size() const { return bytes_.size(); }
  bool is_library() const { return (header.flags & Header::library) != 0; }
  bool is_for_windows() const;
  // Without the stack and heap of the automatic data segment. `number` counts from 1.
  uint32_t segment_size(uint16_t number) const;
  Contents contents(uint16_t number) const;
  // Of a relocation whose target is an ordinal or a name.
  Import import_of(const Relocation& relocation) const;
  std::vector<Import> imports() const;
  // Shorter than its size if the file ends within its last sector.
  std::string_view data_of(const Resource& resource) const;

 private:
  std::string_view slice(uint64_t start, uint64_t size, std::string_view what) const;
  template <typename T>
  T at(uint64_t start, std::string_view what) const;
  std::string counted_name(uint64_t start, std::string_view what) const;
  void read_tables();
  void read_entries();
  void read_names(uint64_t start, uint64_t end);
  void read_resources();
  void check_place(Place place, std::string_view what) const;
  void check_target(const Relocation& relocation) const;

  std::string bytes_;
  uint32_t start_ = 0;  // Of the header.
};

}  // namespace dosx::ne
