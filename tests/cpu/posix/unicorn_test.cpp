// Holds the interpreter against Unicorn, which knows no segment limits, in a flat 32-bit space.

#include <gtest/gtest.h>
#include <unicorn/unicorn.h>

#include "dosx/cpu/decoder.h"
#include "dosx/cpu/x87_forms.h"
#include "tests/cpu/undefined_flags.h"
#include "tests/cpu_comparison/random_code.h"

namespace dosx::cpu {
namespace {

class AgainstUnicorn : public testing::Test {
 protected:
  static constexpr uint32_t data_start = 0x3000;
  static constexpr uint32_t data_size = 0x2000;
  static constexpr uint32_t code_start = 0x100000;
  static constexpr uint32_t code_size = 0x100000;
  static constexpr std::array unicorn_registers{UC_X86_REG_EAX, UC_X86_REG_ECX, UC_X86_REG_EDX,
                                                UC_X86_REG_EBX, UC_X86_REG_ESP, UC_X86_REG_EBP,
                                                UC_X86_REG_ESI, UC_X86_REG_EDI};

  AgainstUnicorn() {
    uc_open(UC_ARCH_X86, UC_MODE_32, &unicorn_);
    uc_mem_map_ptr(unicorn_, data_start, data_size, UC_PROT_READ | UC_PROT_WRITE, data_.data());
    uc_mem_map(unicorn_, code_start, code_size, UC_PROT_ALL);
    // Each run ends at a HLT. An end address would cost Unicorn milliseconds.
    uc_ctl_exits_enable(unicorn_);
    bare_.enter_protected_mode(true);
    bare_.define(BareCpu::code, make_descriptor(0, ~0U, 0xF8, true));
    bare_.define(BareCpu::data, make_descriptor(0, data_start + data_size - 1, data_rights, true));
    bare_.cpu.jump_far(BareCpu::code, 0);
    for (const Seg seg : {Seg::ds, Seg::es, Seg::ss, Seg::fs, Seg::gs}) {
      bare_.cpu.load_segment(seg, BareCpu::data);
    }
    bare_.memory.unmap({0, data_start >> page_shift});
  }
  ~AgainstUnicorn() override { uc_close(unicorn_); }

  void choose_registers() {
    for (uint32_t& reg : bare_.regs.general) {
      reg = random_.one_in(2) ? random_.value() : data_start + random_.below(data_size);
    }
    bare_.cpu.load_flags(random_.below(0x1000) & ~flag::trap, Width::dword);
  }

  // False if the code faults on our CPU, which leaves nothing to compare.
  bool compare(Bytes code, uint32_t ignored_flags) {
    const Registers before = bare_.regs;
    const uint32_t start =
        std::exchange(next_code_, next_code_ + static_cast<uint32_t>(code.size()) + 1);
    const std::string shown = testing::PrintToString(code);
    code.push_back(hlt_opcode);
    uc_mem_write(unicorn_, start, code.data(), code.size());
    bare_.memory.write_bytes({start}, code);
    bare_.memory.write_bytes({data_start}, data_);
    bare_.regs.eip = start;
    if (bare_.resume().reason != Exit::Reason::halt) return false;

    for (size_t i = 0; i < 8; ++i) uc_reg_write(unicorn_, unicorn_registers[i], &before.general[i]);
    uc_reg_write(unicorn_, UC_X86_REG_EFLAGS, &before.eflags);
    EXPECT_EQ(uc_emu_start(unicorn_, start, 0, 0, 0), UC_ERR_OK) << shown;
    Registers after;
    for (size_t i = 0; i < 8; ++i) uc_reg_read(unicorn_, unicorn_registers[i], &after.general[i]);
    uc_reg_read(unicorn_, UC_X86_REG_EFLAGS, &after.eflags);
    EXPECT_EQ(bare_.regs.general, after.general) << shown;
    EXPECT_EQ(bare_.regs.eflags & ~ignored_flags, after.eflags & ~ignored_flags) << shown;
    EXPECT_EQ(std::memcmp(bare_.memory.home() + data_start, data_.data(), data_size), 0) << shown;
    return true;
  }

  uc_engine* unicorn_ = nullptr;
  BareCpu bare_{Core::interpreter};
  RandomCode random_{1, true};
  Bytes data_ = random_.bytes(data_size);
  uint32_t next_code_ = code_start;
};

TEST_F(AgainstUnicorn, IntegerInstructionsAgree) {
  for (int compared = 0; compared < 20'000 && !HasFailure();) {
    const auto [code, in] = random_.instruction([](const Instruction& candidate) {
      const Op op = candidate.op;
      if (op >= Op::movs && op <= Op::scas) return true;
      // Unicorn lacks the undocumented second encoding of TEST.
      if (op == Op::test && candidate.opcode >= 0xF6 && (candidate.modrm & 8) != 0) return false;
      return op >= Op::add && op <= Op::leave && op != Op::popf && candidate.repeat == Repeat::none;
    });
    choose_registers();
    if (in.repeat != Repeat::none) bare_.regs.set(Reg32::ecx, random_.below(20));
    if (compare(code, undefined_flags(in, bare_.regs.get(Reg8::cl)))) ++compared;
  }
}

// Unicorn is not exact for transcendental functions, nor for the exception flags.
TEST_F(AgainstUnicorn, X87ArithmeticAgrees) {
  for (int compared = 0; compared < 3000 && !HasFailure();) {
    const bool on_memory = random_.one_in(2);
    const uint32_t middle = random_.below(8) * 8;
    const Bytes operation{low_byte(0xD8 + random_.below(8)),
                          low_byte(middle + (on_memory ? 6 : 0xC1))};
    const X87Form form = x87_form(decode(operation, true).value_or(Instruction{}));
    // Random bytes make neither decimal digits nor a valid extended real.
    if (!form.is_arithmetic() || (form.size == 10 && form.kind == X87Form::Kind::load)) continue;
    if (!on_memory && operation[0] % 2 != 0 && operation != Bytes{0xD9, 0xC9} &&
        operation != Bytes{0xD9, 0xE1})
      continue;
    const uint16_t control =
        low_word(0x7F | random_.pick(std::array{0U, 2U, 3U}) << 8 | random_.below(4) << 10);
    const std::array<double, 3> numbers{static_cast<int32_t>(random_.value()) / 7.0,
                                        (random_.value() + 1.0) / -3.0, random_.value() + 0.5};
    std::memcpy(data_.data(), numbers.data(), sizeof(numbers));
    std::memcpy(&data_[24], &control, sizeof(control));
    choose_registers();
    bare_.regs.set(Reg32::ebx, data_start);
    bare_.regs.set(Reg32::esi, data_start + 16);
    Bytes code{0xDB, 0xE3,      // fninit
               0xD9, 0x6B, 24,  // fldcw [ebx+24]
               0xD9, 0xE8,      // fld1
               0xD9, 0xE8,      // fld1
               0xDD, 0x03,      // fld qword [ebx]
               0xDD, 0x43, 8};  // fld qword [ebx+8]
    code.insert(code.end(), operation.begin(), operation.end());
    code.insert(code.end(), {0xDB, 0x7B, 32, 0xDB, 0x7B, 48});  // fstp tword [ebx+32], and [ebx+48]
    if (compare(code, 0)) ++compared;
  }
}

}  // namespace
}  // namespace dosx::cpu
