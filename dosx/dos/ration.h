#pragma once

#include <cstddef>
#include <utility>

namespace dosx::dos {

// A share of the host memory that batch files and pipes may take between them, however they nest.
// It goes back when the object ends.
class Ration {
 public:
  struct Supply {
    size_t left = size_t{512} << 20;
  };

  // This one can never grow.
  Ration() = default;
  explicit Ration(Supply& supply) : supply_(&supply) {}
  Ration(Ration&& other) noexcept : supply_(other.supply_), size_(std::exchange(other.size_, 0)) {}
  Ration& operator=(Ration&& other) noexcept {
    std::swap(supply_, other.supply_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Ration() {
    if (supply_ != nullptr) supply_->left += size_;
  }

  bool grow_to(size_t size) {
    if (size <= size_) return true;
    if (supply_ == nullptr || size - size_ > supply_->left) return false;
    supply_->left -= size - std::exchange(size_, size);
    return true;
  }

 private:
  Supply* supply_ = nullptr;
  size_t size_ = 0;
};

}  // namespace dosx::dos
