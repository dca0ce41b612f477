#pragma once

#include <functional>
#include <vector>

#include "dosx/dpmi/context.h"

namespace dosx::dpmi {

// Calls from protected mode down to real mode. Each is a record with a return stub and a stack of
// its own, not a C++ frame, so a call that never returns costs only its record. Calls nest within
// one session of a task switcher, but those of different sessions return in any order.
class RealCalls {
 public:
  static constexpr uint8_t max_depth = 64;
  static constexpr uint16_t stack_size = 0x400;

  enum class Frame : uint8_t { far_return, interrupt };
  // Runs with the caller's protected-mode registers back in the CPU. After a page fault it runs
  // again, so it must touch the client's memory before anything else.
  using Continuation = std::function<void(const Context& returned)>;

  struct Request {
    Context start;  // SS:SP of 0:0 asks for the host's stack.
    Frame frame = Frame::interrupt;
    std::span<const uint8_t> arguments;
    uint32_t transfer_end = 0;  // How much of the transfer segment stays in use until the return.
  };

  RealCalls(pc::Machine& machine, ModeSwitch& modes, dos::Sessions& sessions);

  void call(Request request, Continuation continuation);
  // Enters an interrupt handler with the general registers and flags, and brings them back.
  void reflect(RealPtr handler);
  // The same for a hardware interrupt, of which the interrupted code must see nothing.
  void reflect_invisibly(RealPtr handler);
  // The caller's registers as a reflection passes them.
  Context reflected_context(RealPtr handler) const;
  void take_results(const Context& returned);

  // The first byte of the transfer segment that no call in flight uses.
  uint32_t transfer_used() const { return transfer_used(sessions_.current()); }
  // A free stack, for real-mode code that will not return.
  RealPtr spare_stack();
  void forget(const Client& client);

 private:
  struct Record {
    RealPtr stub;
    Client* client = nullptr;  // Null while the record is free.
    dos::SessionId session{};
    Context caller;
    Context returned;
    Continuation continuation;
    uint32_t transfer_end = 0;
  };

  uint8_t free_record();
  void drop_repeats();
  void drop_from(uint8_t first);
  uint32_t transfer_used(dos::SessionId session) const;
  void swap_transfer_segment(dos::SessionId left, dos::SessionId entered);
  void drop_if(const std::function<bool(const Record&)>& is_over);
  void on_return(uint8_t index);

  pc::Machine& machine_;
  ModeSwitch& modes_;
  const dos::Sessions& sessions_;
  std::array<Record, max_depth> records_;
  std::vector<uint8_t> in_flight_;  // Oldest first.
  std::map<dos::SessionId, std::vector<uint8_t>> suspended_transfers_;
};

}  // namespace dosx::dpmi
