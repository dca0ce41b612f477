#pragma once

#include "dosx/dpmi/context.h"
#include "dosx/dpmi/host_layout.h"

namespace dosx::dpmi {

struct Host;

// The entries of functions 0305h and 0306h. The host remembers nothing of the mode that a raw
// switch leaves, so there is no state to save, and switches need not pair up.
class RawSwitch {
 public:
  explicit RawSwitch(Host& host);

  // It differs by client, which is how the host knows whom to resume.
  RealPtr to_protected(ClientId id) const { return to_protected_[static_cast<size_t>(id)]; }
  RealPtr to_real() const { return to_real_; }
  RealPtr real_state_entry() const { return far_return_16_; }
  RealPtr protected_state_entry(const Client& client) const {
    return client.is_32_bit() ? far_return_32_ : far_return_16_;
  }

 private:
  Context target(bool wide) const;

  Host& host_;
  RealPtr far_return_16_;
  RealPtr far_return_32_;
  RealPtr to_real_;
  std::array<RealPtr, max_clients> to_protected_;
};

}  // namespace dosx::dpmi
