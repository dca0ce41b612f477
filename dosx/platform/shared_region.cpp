#include "dosx/platform/shared_region.h"

#include <fmt/core.h>

#include "dosx/platform/reservation.h"

namespace dosx::platform {
namespace {

class PrivateRegion final : public SharedRegion {
 public:
  explicit PrivateRegion(size_t size) : memory_(size) {}

  uint8_t* data() override { return memory_.data(); }
  void commit(size_t offset, size_t size) override { memory_.prepare(offset, size); }
  void clear(size_t offset, size_t size) override {
    commit(offset, size);
    discard(offset, size);
  }
  void discard(size_t offset, size_t size) override { memory_.discard(offset, size); }

  // There is nobody to exclude or to outlive.
  void lock() override {}
  void unlock() override {}
  void take_seat(unsigned /*seat*/) override {}
  bool is_seat_taken(unsigned /*seat*/) override { return false; }

 private:
  Reservation memory_;
};

}  // namespace

std::unique_ptr<SharedRegion> make_private_region(size_t size) {
  return std::make_unique<PrivateRegion>(size);
}

std::string shared_object_name(std::string_view user, std::string_view name) {
  std::string result = fmt::format("dosx-{}-", user);
  for (const char c : name) {
    const bool is_plain = (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '-';
    result += is_plain ? std::string(1, c) : fmt::format("%{:02x}", static_cast<uint8_t>(c));
  }
  return result;
}

}  // namespace dosx::platform
