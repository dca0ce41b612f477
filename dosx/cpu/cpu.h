#pragma once

#include <array>
#include <memory>
#include <optional>

#include "dosx/cpu/descriptor.h"
#include "dosx/cpu/fault.h"
#include "dosx/cpu/fpu.h"
#include "dosx/cpu/registers.h"
#include "dosx/memory/address_space.h"

namespace dosx::cpu {

// The JIT interprets code until it is hot. `eager_jit` translates all of it, which suits tests.
enum class Core : uint8_t { automatic, interpreter, jit, eager_jit };
enum class Mode : uint8_t { real, protected_mode };
enum class Width : uint8_t { byte = 1, word = 2, dword = 4 };
enum class Access : uint8_t { read, write };

// These two bytes and a 16-bit number leave the CPU with Exit::Reason::host_call.
inline constexpr std::array<uint8_t, 2> host_call_opcode{0x0F, 0x04};
inline constexpr uint16_t host_call_length = 4;

class PortBus {
 public:
  virtual ~PortBus() = default;
  virtual uint32_t in(uint16_t port, Width width) = 0;
  virtual void out(uint16_t port, Width width, uint32_t value) = 0;
};

struct DescriptorTable {
  Linear base;
  uint32_t limit = 0;
};

// One of the four debug registers.
struct Watchpoint {
  enum class Kind : uint8_t { execute, write, read_write };
  Linear address;
  uint8_t size;
  Kind kind;
};

// Why run() returned. The CPU delivers nothing itself: it has no IDT and no ring 0.
struct Exit {
  enum class Reason : uint8_t {
    budget,     // The budget is spent, or a requested interrupt can now be taken.
    host_call,  // `number`; EIP is past the instruction.
    interrupt,  // INT `number`; EIP is past the instruction, which is `length` bytes long.
    // `fault`; EIP is at the instruction, or past it for INT3, INTO, a single step and a data
    // watchpoint. A debug exception's error code has bit n for watchpoint n, bit 15 for a step.
    exception,
    halt,       // EIP is past the HLT, which any ring may execute.
    fpu_error,  // An unmasked x87 exception is pending. Reported once; EIP is at the instruction.
    // A real-mode program set CR0.PE. EIP is at the instruction.
    raw_protected_mode,
  };
  Reason reason = Reason::budget;
  uint8_t length = 0;
  uint16_t number = 0;
  Fault fault{};
};

// The fault that a guest sees for an access that memory refused.
Fault to_fault(const memory::PageFault& page_fault);

// A 486DX as a DPMI client sees it. The operations below act as the instructions would: they
// throw Fault or memory::PageFault, and then have changed nothing.
class Cpu {
 public:
  // Throws std::runtime_error if the JIT is asked for by name and this host cannot run it.
  Cpu(memory::AddressSpace& memory, PortBus& ports, Core core);
  ~Cpu();

  // Runs for about `budget` instructions.
  Exit run(uint32_t budget);
  uint64_t instructions() const;

  // The INTR line. While it is high, run() returns as soon as accepts_interrupt().
  void request_interrupt(bool high);
  // IF is set, and the last instruction was not STI or a load of SS.
  bool accepts_interrupt() const;

  Registers& registers();
  // What IRET would do with `value`. IOPL stays 3 in protected mode.
  void load_flags(uint32_t value, Width width);

  Mode mode() const;
  // The caller then loads all six segment registers. `ring` is the CPL of protected mode.
  void set_mode(Mode mode, uint8_t ring = 3);
  void set_tables(DescriptorTable gdt, DescriptorTable ldt);

  uint16_t segment(Seg seg) const;
  // For every register but CS.
  void load_segment(Seg seg, uint16_t value);
  void jump_far(uint16_t segment, uint32_t offset);
  // The D/B bit that the register was loaded with.
  bool is_big(Seg seg) const;
  // Applies the limit and rights that the register was loaded with.
  Linear translate(Seg seg, uint32_t offset, uint32_t size, Access access) const;
  // Empty for a null selector, and for one beyond its table.
  std::optional<Descriptor> descriptor(Selector selector) const;

  void push(uint32_t value, Width width);
  uint32_t pop(Width width);

  // While set (CR0.EM), x87 instructions raise Exception::no_coprocessor.
  void set_fpu_emulation(bool emulated);
  void reset_fpu();
  const FpuImage& fpu_image() const;
  // An execute watchpoint is passed over once if flag::resume is set.
  void set_watchpoint(uint8_t index, std::optional<Watchpoint> watchpoint);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace dosx::cpu
