#pragma once

#include <algorithm>
#include <array>

#include "config/settings.h"
#include "dosx/dpmi/client.h"
#include "dosx/dpmi/host_layout.h"

namespace dosx::dpmi {

// Counts committed pages against `memory.extended` and `memory.per_client`.
class MemoryBudget {
 public:
  explicit MemoryBudget(const config::Memory& policy)
      : pool_(policy.extended / page_size),
        per_client_(policy.per_client.value_or(policy.extended) / page_size) {}

  uint32_t pool() const { return pool_; }
  uint32_t committed() const { return committed_; }
  uint32_t committed(ClientId client) const { return by_client_[index(client)]; }
  uint32_t peak() const { return peak_; }
  uint32_t available() const { return pool_ - committed_; }
  uint32_t available(ClientId client) const {
    return std::min(available(), per_client_ - committed(client));
  }

  // The caller has checked available().
  void charge(ClientId client, uint32_t pages) {
    by_client_[index(client)] += pages;
    committed_ += pages;
    peak_ = std::max(peak_, committed_);
  }
  void refund(ClientId client, uint32_t pages) {
    by_client_[index(client)] -= pages;
    committed_ -= pages;
  }

 private:
  static size_t index(ClientId client) { return static_cast<size_t>(client); }

  uint32_t pool_;
  uint32_t per_client_;
  uint32_t committed_ = 0;
  uint32_t peak_ = 0;
  std::array<uint32_t, max_clients> by_client_{};
};

}  // namespace dosx::dpmi
