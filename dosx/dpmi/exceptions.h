#pragma once

#include "dosx/dpmi/context.h"

namespace dosx::dpmi {

struct Host;

// Delivers CPU exceptions to clients. Every handler gets the 0.9 frame with the 1.0 frame above it,
// so old and new handlers share one chain.
class Exceptions {
 public:
  explicit Exceptions(Host& host);

  FarAddress handler(const Handlers<exception_count>& table, uint8_t number) const;
  void set_handler(Handlers<exception_count>& table, uint8_t number, FarAddress handler) const;

  // In either mode. False if real mode has it to itself.
  bool raise(const cpu::Fault& fault);

 private:
  void enter_handler(Client& client, FarAddress handler);
  Context read_old_frame(const Client& client);
  void return_by_old_frame(Client& client);
  void return_by_new_frame(Client& client, uint32_t popped);
  void chain_to_default(Client& client, uint8_t number);
  void resume(Client& client, Context context);
  void take_default_action(Client& client, uint8_t number);

  Host& host_;
  std::array<RealPtr, exception_count> defaults_;
  RealPtr old_return_;
  RealPtr new_return_;
  // The latest exception. A 16-bit frame has no room for the high halves of its registers.
  cpu::Fault fault_{};
  Context faulted_;
};

}  // namespace dosx::dpmi
