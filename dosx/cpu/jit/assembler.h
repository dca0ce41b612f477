#pragma once

#define XBYAK_NO_OP_NAMES
#include <xbyak/xbyak.h>

#include <span>
#include <vector>

#include "dosx/cpu/jit/frame.h"
#include "dosx/cpu/processor.h"

namespace dosx::cpu::jit {

// The guest's arithmetic flags are the host's at every instruction boundary, so nothing that is
// generated around a guest instruction may change them. JRCXZ is the only branch that needs no
// flags; that is why RCX is a scratch register, and the guest's ECX lives elsewhere.
//
//   EAX ECX EDX EBX ESP EBP ESI EDI   in   RAX R9 RDX RBX R8 RBP RSI RDI, with the top halves clear
//   RCX, R10, R11                     scratch
//   R12                               the Frame plus granule_shift: a pointer and a shift count
//   R13                               the budget, offset so that its top half is 0 once it is spent
//   R14                               Frame::memory
//   R15                               the Processor
class Assembler : public Xbyak::CodeGenerator {
 public:
  // A place in the code. Xbyak's own labels cost more than all else that is done per instruction.
  struct Mark {
    uint32_t index;
  };
  // What a ModR/M byte can name.
  struct Rm {
    static constexpr uint8_t no_index = 4;
    uint8_t base = 0;
    bool is_memory = false;
    uint8_t index = no_index;
    uint32_t displacement = 0;
  };

  static constexpr uint8_t host_rcx = 1;
  static constexpr uint8_t host_rdx = 2;
  static constexpr uint8_t host_rsi = 6;
  static constexpr uint8_t host_r10 = 10;
  static constexpr uint8_t host_r11 = 11;
  static constexpr uint8_t host_r14 = 14;

  Assembler(const Processor& processor, const Frame& frame, std::span<uint8_t> buffer);

  // Starts on code that will lie at `origin` in the cache.
  void begin(uint32_t origin);
  std::span<const uint8_t> finish();
  uint32_t here() const { return origin_ + static_cast<uint32_t>(getSize()); }

  Mark new_mark() { return mark_at(0); }
  Mark mark_at(uint32_t code);
  void place(Mark mark) { marks_[mark.index] = here(); }
  uint32_t code_of(Mark mark) const { return marks_[mark.index]; }
  void jump(Mark to);
  void jump_if(uint8_t condition, Mark to);
  void call_to(Mark to);
  void jump_if_rcx_zero(Mark to);
  void jump_if_ecx_zero(Mark to);
  void jump_unless_rcx_zero(Mark to);

  // An instruction with a ModR/M byte. A two-byte `opcode` includes its 0Fh. With `size` 1, the
  // registers 4 to 7 are AH to BH, so none may then be above 7.
  void encode(uint32_t size, uint32_t opcode, uint8_t reg, const Rm& rm);
  void immediate(uint32_t size, uint32_t value) { db(uint64_t{value}, size); }

  static constexpr uint8_t host_number(uint8_t guest) {
    return guest == static_cast<uint8_t>(Reg32::ecx)   ? 9
           : guest == static_cast<uint8_t>(Reg32::esp) ? 8
                                                       : guest;
  }
  static Xbyak::Reg64 host(uint8_t guest) { return Xbyak::Reg64(host_number(guest)); }
  static Xbyak::Reg64 host(Reg32 guest) { return host(static_cast<uint8_t>(guest)); }

  // The address of a member of the Processor, or of the Frame.
  Xbyak::RegExp in_cpu(const void* member) const { return r15 + distance(&processor_, member); }
  Xbyak::RegExp in_frame(const void* member) const {
    return r12 + (distance(&frame_, member) - granule_shift);
  }
  Xbyak::Address cpu_flags_byte() const { return byte[in_cpu(&processor_.regs.eflags) + 1]; }

 protected:
  const Processor& processor_;
  const Frame& frame_;

 private:
  struct Fixup {
    uint32_t position;
    Mark mark;
  };

  static size_t distance(const void* from, const void* to) {
    return static_cast<size_t>(static_cast<const char*>(to) - static_cast<const char*>(from));
  }
  void distance_to(Mark to);

  uint32_t origin_ = 0;
  std::vector<uint32_t> marks_;
  std::vector<Fixup> fixups_;
};

}  // namespace dosx::cpu::jit
