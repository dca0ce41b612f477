#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <map>
#include <optional>
#include <string>

#include "dosx/cpu/cpu.h"
#include "dosx/dos/sessions.h"

namespace dosx::dpmi {

inline constexpr uint8_t exception_count = 0x20;

// A client's place among those alive. It is reused once the client has ended.
enum class ClientId : uint8_t {};

enum class MemoryHandle : uint32_t {};

// Empty where the host's default handler is in force.
template <size_t count>
using Handlers = std::array<std::optional<FarAddress>, count>;

struct LockedStack {
  Selector selector;
  uint32_t depth = 0;        // Handlers entered and not left. Abandoned ones stay counted.
  uint16_t interrupted = 0;  // The SS that the outermost of them took over from.
};

// A program that has entered protected mode.
struct Client {
  ClientId id{};
  cpu::Width width = cpu::Width::word;
  std::string name;
  dos::SessionId session{};
  uint32_t serial = 0;
  uint16_t psp = 0;
  Selector psp_selector;
  std::array<Selector, 3> initial_selectors;
  uint16_t environment = 0;
  Selector environment_selector;
  bool resident = false;
  bool edits_ldt = false;  // It has asked for the LDT alias.
  // Its exception handlers get an error code and an IRET frame on the stack of the fault, as the
  // DOSX of Windows 3.0 gave them.
  bool wants_bare_frames = false;

  Handlers<0x100> interrupts;
  Handlers<exception_count> exceptions;
  Handlers<exception_count> real_exceptions;
  // Of a kernel that is host code: sees an exception that would end the client, in the registers
  // that raised it. If it returns true, the instruction is tried again.
  std::function<bool(const cpu::Fault&)> rescue;
  // For real-mode vectors that lead up into this client: what they held before.
  std::map<uint8_t, RealPtr> displaced_vectors;

  LockedStack locked_stack;
  FarAddress last_stack;  // SS:ESP when it last left protected mode.

  std::map<uint16_t, Selector> segment_selectors;
  std::map<uint16_t, Selector> psp_selectors;
  FarAddress dta;
  std::map<uint16_t, MemoryHandle> dos_segments;  // From INT 21h function 48h, by LDT index.

  bool fpu_enabled = true;
  bool emulates_fpu = false;

  bool is_32_bit() const { return width == cpu::Width::dword; }
  bool is_initial(Selector selector) const {
    return std::ranges::find(initial_selectors, selector.index(), &Selector::index) !=
           initial_selectors.end();
  }
  // The part of an offset register that counts.
  uint32_t offset(uint32_t value) const { return is_32_bit() ? value : low_word(value); }
};

}  // namespace dosx::dpmi
