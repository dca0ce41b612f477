#pragma once

#include "config/settings.h"
#include "dosx/dos/kernel.h"
#include "dosx/dpmi/callbacks.h"
#include "dosx/dpmi/clients.h"
#include "dosx/dpmi/descriptors.h"
#include "dosx/dpmi/dos_memory.h"
#include "dosx/dpmi/exceptions.h"
#include "dosx/dpmi/int2f.h"
#include "dosx/dpmi/interrupts.h"
#include "dosx/dpmi/linear_memory.h"
#include "dosx/dpmi/providers.h"
#include "dosx/dpmi/raw_switch.h"
#include "dosx/dpmi/real_calls.h"
#include "dosx/dpmi/shared_memory.h"
#include "dosx/dpmi/translate/mice.h"
#include "dosx/dpmi/watchpoints.h"

namespace dosx::dpmi {

// The DPMI host of one virtual machine: its services, in the order in which they need each other.
struct Host final : pc::Monitor {
  Host(pc::Machine& host_machine, dos::Kernel& kernel, const config::Settings& settings);

  // Stubs that raise an invalid-opcode fault when they are reached in the other mode.
  RealPtr add_real_stub(pc::Stubs::Handler handler);
  RealPtr add_protected_stub(std::function<void(Client&)> handler);

  // Moves all later clients to another ring, which can be done only while there is none.
  bool set_ring(uint8_t ring);

  // As functions 1687h and 0400h report it: 005Ah or 0100h.
  uint16_t version() const;

  pc::Machine& machine;
  dos::Kernel& dos;
  config::DpmiVersion reported_version;
  ModeSwitch modes;
  Ldt ldt;
  Descriptors descriptors;
  DosMemory dos_memory;
  LinearMemory memory;
  SharedMemory shared;
  Watchpoints watchpoints;
  RealCalls real_calls;
  Interrupts interrupts;
  Exceptions exceptions;
  Callbacks callbacks;
  RawSwitch raw_switch;
  Providers providers;
  Clients clients;
  Multiplex multiplex;
  translate::Mice mice;

 private:
  bool software_interrupt(uint8_t vector) override;
  bool hardware_interrupt(uint8_t vector) override { return interrupts.hardware(vector); }
  bool exception(const cpu::Fault& fault) override { return exceptions.raise(fault); }
};

}  // namespace dosx::dpmi
