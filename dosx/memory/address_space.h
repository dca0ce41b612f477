#pragma once

#include <bitset>
#include <cstring>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "dosx/memory/address.h"
#include "dosx/memory/byte_set.h"
#include "dosx/platform/reservation.h"

namespace dosx::memory {

// Thrown by an access to a page that is absent or read-only. Nothing has been written.
struct PageFault {
  Linear address;
  bool write;
  bool present;
};

// Memory whose accesses have side effects, such as planar video memory.
class Device {
 public:
  virtual ~Device() = default;
  virtual uint8_t read(Linear address) = 0;
  virtual void write(Linear address, uint8_t value) = 0;
};

class CodeObserver {
 public:
  virtual ~CodeObserver() = default;
  // A range within one page, some of it watched, changed or went away. It is no longer watched.
  virtual void code_changed(Linear start, uint32_t size) = 0;
  // direct_run() may now give other answers within the page.
  virtual void access_changed(uint32_t /*page*/) {}
};

enum class PageKind : uint8_t { absent, ram, rom, alias, external, device };

struct Digest {
  uint64_t hash = 0;
  uint64_t bytes = 0;
};

struct PageState {
  PageKind kind;
  bool writable;
  bool accessed;
  bool dirty;
};

struct PageRange {
  uint32_t first;
  uint32_t count;

  static constexpr PageRange between(Linear start, Linear end) {
    return {start.page(), end.page() - start.page()};
  }
  constexpr uint32_t end() const { return first + count; }
};

// The guest's linear space. RAM and ROM pages lie at their own offset in one host reservation, so
// a plain access is a test of the page's gate and one move. Every other case closes the gate.
class AddressSpace {
 public:
  static constexpr uint32_t page_count = 1U << 20;
  static constexpr uint8_t gate_read = 1;
  static constexpr uint8_t gate_write = 2;

  AddressSpace();

  template <typename T>
  T read(Linear address) {
    static_assert(std::is_trivially_copyable_v<T> && sizeof(T) <= page_size);
    T value;
    if (is_open(address, sizeof(T), gate_read)) [[likely]] {
      std::memcpy(&value, home() + address.value, sizeof(T));
    } else {
      read_bytes(address, {reinterpret_cast<uint8_t*>(&value), sizeof(T)});
    }
    return value;
  }

  // A read that faults as the write after it would.
  template <typename T>
  T read_to_modify(Linear address) {
    if (!is_open(address, sizeof(T), gate_write)) check_write(address, sizeof(T));
    return read<T>(address);
  }

  template <typename T>
  void write(Linear address, const T& value) {
    static_assert(std::is_trivially_copyable_v<T> && sizeof(T) <= page_size);
    if (is_open(address, sizeof(T), gate_write) ||
        direct_run(address, sizeof(T), true) == sizeof(T)) [[likely]] {
      std::memcpy(home() + address.value, &value, sizeof(T));
    } else {
      write_bytes(address, {reinterpret_cast<const uint8_t*>(&value), sizeof(T)});
    }
  }

  void read_bytes(Linear address, std::span<uint8_t> bytes);
  void write_bytes(Linear address, std::span<const uint8_t> bytes);
  // The bytes before `terminator`, at most `limit` of them.
  std::string read_string(Linear address, uint32_t limit, char terminator = '\0');
  // Writes `text` and a NUL.
  void write_string(Linear address, std::string_view text);
  void fill(Linear address, uint32_t size, uint8_t value);
  // The ranges may overlap.
  void copy(Linear to, Linear from, uint32_t size);
  // Throws the PageFault that writing the range would.
  void check_write(Linear address, uint32_t size);
  // Sets the contents of ROM, which ignores ordinary writes.
  void burn(Linear address, std::span<const uint8_t> bytes);

  // Each of these replaces what the pages held. New RAM reads as `fill_byte`.
  void map_ram(PageRange range, uint8_t fill_byte = 0);
  void map_rom(PageRange range);
  // The pages follow whatever is mapped from `target_page` on, which must not be aliases of them.
  void map_alias(PageRange range, uint32_t target_page);
  // `bytes` belongs to the caller, and other processes may write it.
  void map_external(PageRange range, uint8_t* bytes);
  void map_device(PageRange range, Device& device);
  void unmap(PageRange range);
  // Moves pages, with their contents and state, to a range that does not overlap them.
  void move(PageRange range, uint32_t to_page);

  PageState state(uint32_t page) const;
  void set_writable(uint32_t page, bool writable);
  void set_usage(uint32_t page, bool accessed, bool dirty);

  // Of all the RAM that has been used. Empty while other processes can write some of it.
  std::optional<Digest> digest() const;

  void set_code_observer(CodeObserver* observer) { observer_ = observer; }
  // It hears what CodeObserver::code_changed() does, and must not touch memory.
  void set_data_observer(std::function<void(Linear, uint32_t)> observer) {
    data_observer_ = std::move(observer);
  }
  // Reports later changes to a range within one page, to both observers. Returns false for a page
  // whose changes cannot all be seen, whose contents must therefore not be cached.
  bool watch(Linear address, uint32_t size);

  // The bytes from `address` to the end of its page, as if fetched. Empty where watch() would
  // refuse.
  std::span<const uint8_t> code_at(Linear address);

  // Whether a range of at most a page may be accessed directly, at home().
  bool is_open(Linear address, uint32_t size, uint8_t gate) const {
    return (gates_[address.page()] & gates_[(address + (size - 1)).page()] & gate) != 0;
  }
  // How many bytes from `address` on, within its page and at most `limit`, may be accessed at
  // home(). Unlike the gate, this lets writes reach data that shares a page with code.
  uint32_t direct_run(Linear address, uint32_t limit, bool write) const;
  uint8_t* home() const { return home_.data(); }

 private:
  static constexpr uint8_t gate_write_unwatched = 4;
  static constexpr uint32_t pages_per_group = 1024;

  struct Page {
    PageKind kind;
    bool writable : 1;
    bool accessed : 1;
    bool dirty : 1;
    bool touched : 1;  // Its home bytes are prepared and filled.
    uint8_t fill_byte;
    uint32_t watch;  // One more than its index in watches_, or 0.
    union {
      uint32_t target;
      uint8_t* bytes;
      Device* device;
    };
  };

  uint32_t resolve(Linear address, bool write) const;
  uint32_t access(Linear address, bool write);
  void touch(uint32_t page);
  void store(uint32_t page, uint32_t offset, std::span<const uint8_t> bytes);
  void map(PageRange range, const Page& page);
  void drop_watch(uint32_t page, uint32_t offset = 0, uint32_t size = page_size);
  void update_gate(uint32_t page);

  platform::Reservation home_;
  platform::Reservation tables_;
  uint8_t* gates_;
  Page* pages_;
  std::bitset<page_count / pages_per_group> used_groups_;  // Those with touched pages.
  uint32_t external_pages_ = 0;
  std::vector<ByteSet> watches_;
  std::vector<uint32_t> free_watches_;
  CodeObserver* observer_ = nullptr;
  std::function<void(Linear, uint32_t)> data_observer_;
};

}  // namespace dosx::memory
