#pragma once

#include "dosx/dos/tables.h"
#include "dosx/dpmi/context.h"
#include "dosx/dpmi/host_layout.h"
#include "dosx/memory/ref.h"

namespace dosx::dpmi {

struct Host;

// The protected-mode vectors, their default handlers, and the way up from real mode.
class Interrupts {
 public:
  explicit Interrupts(Host& host);

  FarAddress handler(const Client& client, uint8_t vector) const;
  void set_handler(Client& client, uint8_t vector, FarAddress handler);
  void set_real_vector(Client& client, uint8_t vector, RealPtr handler);
  // Where the default handler of `vector` goes in real mode.
  RealPtr real_handler(const Client& client, uint8_t vector) const;
  // Takes the client's hooks out of the real-mode table.
  void release(Client& client);

  // INT `vector` in protected mode.
  void software(Client& client, uint8_t vector);
  // In either mode. False if real mode has it to itself.
  bool hardware(uint8_t vector);

 private:
  static constexpr std::array<uint8_t, 3> passed_up_vectors{0x1C, 0x23, 0x24};
  using PassUpStubs = std::array<RealPtr, passed_up_vectors.size()>;

  void serve(Client& client, uint8_t vector);
  void call_handler(const Client& client, uint8_t vector, RealPtr return_stub);
  memory::Ref<dos::SavedRegisters> failed_call() const;
  void enter_critical_error(Client& client);
  void leave_critical_error();
  void pass_up(ClientId id, uint8_t vector);
  void hook(Client& client, size_t which, bool hooked);

  Host& host_;
  std::array<RealPtr, 0x100> defaults_;
  RealPtr return_stub_;
  RealPtr critical_error_return_;
  std::array<PassUpStubs, max_clients> pass_up_stubs_;
};

}  // namespace dosx::dpmi
