#pragma once

#include <string>
#include <string_view>

#include "dosx/pc/machine.h"

namespace dosx::abi {

#pragma pack(push, 1)

// A 16:16 protected-mode address, laid out as the guest stores it.
struct Far {
  uint16_t offset = 0;
  Selector selector;

  static constexpr Far of(uint32_t value) { return {low_word(value), {high_word(value)}}; }
  static constexpr Far of(FarAddress address) {
    return {low_word(address.offset), address.selector};
  }
  constexpr uint32_t value() const { return make_dword(selector.value, offset); }
  constexpr FarAddress wide() const { return {offset, selector}; }
  constexpr bool is_null() const { return selector.is_null(); }
  constexpr Far operator+(uint32_t bytes) const { return {low_word(offset + bytes), selector}; }
  constexpr bool operator==(const Far&) const = default;
};
static_assert(sizeof(Far) == 4);

#pragma pack(pop)

inline constexpr uint32_t segment_span = 0x10000;
// From one selector of a huge block to the next.
inline constexpr uint16_t huge_shift = 3;
inline constexpr uint16_t huge_increment = 1U << huge_shift;

// Guest bytes behind a far address. Every access is checked as the CPU would check it, and throws
// the guest's fault before it has changed anything.
class Bytes {
 public:
  Bytes(pc::Machine& machine, Far address) : machine_(&machine), address_(address) {}

  Far address() const { return address_; }
  bool is_null() const { return address_.is_null(); }
  Bytes operator+(uint32_t bytes) const { return {*machine_, address_ + bytes}; }
  // The same in a block of several segments.
  Bytes huge_plus(uint32_t bytes) const;

  Linear check(uint32_t size, cpu::Access access) const;
  std::string read(uint32_t size) const;
  void write(std::string_view bytes) const;
  // Up to a NUL, or `limit` characters.
  std::string text(uint32_t limit = segment_span) const;
  // Writes as much as fits in `room` bytes with a NUL, and gives the number of characters.
  uint16_t put_text(std::string_view text, uint32_t room = segment_span) const;

  template <typename T>
  T load() const {
    return machine_->memory.read<T>(check(sizeof(T), cpu::Access::read));
  }
  template <typename T>
  void store(const T& value) const {
    machine_->memory.write(check(sizeof(T), cpu::Access::write), value);
  }

 private:
  cpu::Descriptor segment(cpu::Access access) const;

  pc::Machine* machine_;
  Far address_;
};

template <typename T>
class FarPtr : public Bytes {
 public:
  explicit FarPtr(const Bytes& bytes) : Bytes(bytes) {}

  T get() const { return load<T>(); }
  void set(const T& value) const { store(value); }
};

// A string that the guest passes in. With a null selector, its offset may stand for a number.
class Text : public Bytes {
 public:
  explicit Text(const Bytes& bytes) : Bytes(bytes) {}

  std::string or_empty() const { return is_null() ? "" : text(); }
};

// Whether `action` gets through without a fault of the guest's.
template <typename Action>
bool is_faultless(const Action& action) {
  try {
    action();
    return true;
  } catch (const cpu::Fault&) {
    return false;
  } catch (const memory::PageFault&) {
    return false;
  }
}

}  // namespace dosx::abi
