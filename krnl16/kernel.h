#pragma once

#include <typeindex>
#include <unordered_map>

#include "krnl16/dos_calls.h"
#include "krnl16/linker.h"
#include "krnl16/tasks.h"

namespace dosx::krnl16 {

inline constexpr uint16_t windows_version = 0x030A;

// The kernel of Windows and OS/2 programs, as one DPMI client: its parts, in the order in which
// they need each other. It is made in protected mode, on the client's first registers.
struct Kernel {
  // `buffer` is DosCalls::buffer_size bytes of the client's.
  Kernel(dpmi::Host& dpmi_host, config::Settings run_settings, const Builtins& builtin_modules,
         std::string_view first_program, abi::Far buffer);

  dpmi::Host& host;
  pc::Machine& machine = host.machine;
  dpmi::Client& client = *host.modes.current();
  const config::Settings settings;
  const Builtins& builtins;
  const dpmi::Context own_context = host.modes.capture();
  abi::Bridge bridge{host, client};
  SearchPath search;
  DosCalls dos;
  Selectors selectors{host, client};
  GlobalHeap heap{host, client, selectors};
  Linker linker{*this};
  Modules modules{*this};
  Tasks tasks{*this};
  // Sees each INT 21h of a task before DOS does.
  std::function<void()> observe_dos;
  // Runs when a host function returns, for what could not be thrown through the system's frames.
  std::function<void()> after_call;

  abi::Bytes at(abi::Far address) const { return {machine, address}; }
  cpu::Registers& registers() const { return machine.cpu.registers(); }
  Selector data_segment() const { return {machine.cpu.segment(cpu::Seg::ds)}; }

  // The state that a family of functions keeps, made from the kernel when it is first needed.
  template <typename T>
  T& part() {
    if constexpr (std::is_same_v<T, Kernel>) {
      return *this;
    } else {
      std::shared_ptr<void>& held = parts_[typeid(T)];
      if (!held) held = std::make_shared<T>(*this);
      return *static_cast<T*>(held.get());
    }
  }

  // An entry point whose handler can count on a current task.
  abi::Far add_entry(std::function<void()> handler, uint16_t popped = 0);
  // Makes `handler` the first handler of a vector, for every task.
  void hook(uint8_t vector, std::function<void()> handler);
  FarAddress own_handler(uint8_t vector) const { return own_handlers_[vector]; }
  // Takes out the interrupt and exception handlers whose code has been freed.
  void drop_dead_handlers();

  // The strings at the start of a segment.
  dos::Environment environment_at(abi::Far address) const;
  dos::Environment current_environment() const;
  // Runs a DOS program to its end, and gives its exit code.
  dos::Result<uint8_t> run_dos_program(std::string_view path, const Command& command);

 private:
  bool rescue(const cpu::Fault& fault);
  void on_break();

  std::array<FarAddress, 0x100> own_handlers_;
  FarAddress host_break_handler_;
  // Not a map: MinGW's ordering of types is inconsistent for those in anonymous namespaces.
  std::unordered_map<std::type_index, std::shared_ptr<void>> parts_;
};

}  // namespace dosx::krnl16
