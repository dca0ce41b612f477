#pragma once

#include "dosx/dpmi/call.h"

namespace dosx::windows {

// The KRNL286 of Windows 3.0 is no DPMI client. It expects to be entered in protected mode, lying
// at the top of a block of extended memory that becomes its heap, with the LDT in hand. It gets the
// rest of its memory from an XMS driver that it calls from protected mode.
class Kernel286 {
 public:
  explicit Kernel286(dpmi::Host& host);

  // Takes over a process that DOS has loaded, at the top of its memory, but not started.
  void start(const dos::ExecBlock& loaded);

 private:
  void enter(dpmi::Client& client);
  bool prepare(dpmi::Client& client, dpmi::Context& context);
  void serve_multiplex(dpmi::Client& client);
  void serve_xms(dpmi::Client& client);
  std::optional<dpmi::LinearMemory::Block> xms_block(dpmi::Call& call) const;

  dpmi::Host& host_;
  RealPtr enter_stub_;
  RealPtr multiplex_stub_;
  RealPtr xms_stub_;
  RealPtr extender_data_;
  FarAddress previous_multiplex_;
  RealPtr entry_;
  std::vector<dpmi::MemoryHandle> xms_blocks_;  // By XMS handle, less one.
};

}  // namespace dosx::windows
