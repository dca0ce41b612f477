#pragma once

#include "dosx/memory/address_space.h"

namespace dosx::memory {

// A guest structure in place. Its fields are reached by name: `psp.get(&Psp::parent)`.
template <typename T>
class Ref {
 public:
  Ref(AddressSpace& space, Linear address) : space_(&space), address_(address) {}
  Ref(AddressSpace& space, RealPtr pointer) : Ref(space, pointer.linear()) {}

  Linear address() const { return address_; }
  T load() const { return space_->read<T>(address_); }
  void store(const T& value) const { space_->write(address_, value); }

  template <typename Field, typename Owner>
  Ref<Field> field(Field Owner::*member) const {
    return {*space_, address_ + offset_of(member)};
  }
  template <typename Field, typename Owner>
  Field get(Field Owner::*member) const {
    return field(member).load();
  }
  template <typename Field, typename Owner>
  void set(Field Owner::*member, const std::type_identity_t<Field>& value) const {
    field(member).store(value);
  }

  template <typename Field, typename Owner>
  static uint32_t offset_of(Field Owner::*member) {
    static_assert(std::is_same_v<Owner, T>);
    static constexpr T sample{};
    return static_cast<uint32_t>(reinterpret_cast<const char*>(&(sample.*member)) -
                                 reinterpret_cast<const char*>(&sample));
  }

 private:
  AddressSpace* space_;
  Linear address_;
};

}  // namespace dosx::memory
