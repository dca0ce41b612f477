#pragma once

#include <map>
#include <span>
#include <vector>

#include "dosx/abi/far_ptr.h"
#include "dosx/dpmi/host.h"

namespace dosx::abi {

// What goes into a call of guest code, and what comes out.
struct Registers {
  uint16_t ax = 0, bx = 0, cx = 0, dx = 0, si = 0, di = 0, ds = 0, es = 0;
  bool carry = false;
  bool zero = false;

  uint32_t dx_ax() const { return make_dword(dx, ax); }
};

// Thrown through every waiting call when the run or the client has ended. Nothing that it passes
// may touch the guest.
struct Stopped {};

// The way between host functions and the code of one 16-bit DPMI client, in both directions.
class Bridge {
 public:
  static constexpr size_t max_depth = 100;

  struct Level {
    FarAddress stack;  // Above the call's arguments.
    bool returned = false;
  };
  // The calls of guest code that one fiber is waiting for, outermost first.
  using Nesting = std::vector<Level>;

  Bridge(dpmi::Host& host, dpmi::Client& client);

  // Guest code that runs `handler`, and returns far over `popped` bytes unless that has jumped.
  Far add_entry(std::function<void()> handler, uint16_t popped);
  Far add_code(std::initializer_list<uint8_t> code);

  // Calls far with `words` pushed in order. Afterwards the CPU is as it was.
  Registers call(Far target, const Registers& registers, std::span<const uint16_t> words = {});
  // The same for a callback, which expects AX, DS and ES to equal SS. Gives DX:AX.
  uint32_t call_back(Far target, std::initializer_list<uint16_t> words);
  Registers interrupt(uint8_t vector, const Registers& registers);
  // Lets the guest go on from where the CPU is, until a host function throws.
  void run();

  // Unwinds the calls that the guest has left by moving its stack pointer above them. It then goes
  // on from the CPU's present state.
  void unwind_abandoned();
  // Whoever switches fibers switches this too.
  Nesting& nesting() { return nesting_; }
  bool is_alive() const { return host_.clients.find(id_) == &client_; }

 private:
  struct Unwind {
    size_t depth;
  };

  void wait_for_return(FarAddress stack);
  void on_return(size_t level);
  void check_caller() const;

  dpmi::Host& host_;
  dpmi::Client& client_;
  dpmi::ClientId id_;
  std::array<RealPtr, max_depth> returns_;
  std::map<uint8_t, Far> interrupts_;
  Nesting nesting_;
};

}  // namespace dosx::abi
