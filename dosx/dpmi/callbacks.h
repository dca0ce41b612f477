#pragma once

#include "dosx/dpmi/context.h"
#include "dosx/dpmi/error.h"

namespace dosx::dpmi {

struct Host;

// Real-mode addresses that lead to a client's routines: functions 0303h and 0304h.
class Callbacks {
 public:
  static constexpr size_t capacity = 256;

  explicit Callbacks(Host& host);

  Result<RealPtr> allocate(Client& client, FarAddress routine, FarAddress registers);
  Result<void> free(const Client& client, RealPtr address);
  bool is_callback(RealPtr address) const { return index_of(address).has_value(); }
  // Returns how many the client still held.
  uint32_t release(const Client& client);

 private:
  struct Callback {
    Client* owner = nullptr;  // Null while it is free.
    FarAddress routine;
    FarAddress registers;
    Selector real_stack;
  };

  std::optional<size_t> index_of(RealPtr address) const;
  void enter(const Callback& callback);
  void leave(Client& client);

  Host& host_;
  RealPtr return_stub_;
  RealPtr first_stub_;
  std::array<Callback, capacity> callbacks_;
};

}  // namespace dosx::dpmi
