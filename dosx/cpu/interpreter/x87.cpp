// x87 instructions. The host's own unit does the arithmetic, on copies of the memory operands.

#include <algorithm>
#include <cstring>
#include <utility>

#include "dosx/cpu/interpreter/handlers.h"
#include "dosx/cpu/x87_forms.h"

namespace dosx::cpu {
namespace {

using FpuOperand = std::array<uint8_t, 10>;
using Environment = std::array<uint32_t, FpuImage::environment_words>;

// Each escape byte has 64 register forms, and then 8 that address memory through RAX.
constexpr size_t forms_per_escape = 72;

template <size_t Number>
void host_instruction(FpuOperand* operand) {
  constexpr size_t form = Number % forms_per_escape;
  asm volatile(".byte %c0, %c1"
               :
               : "i"(0xD8 + Number / forms_per_escape),
                 "i"(form < 64 ? 0xC0 + form : (form - 64) * 8), "a"(operand)
               : "memory");
}

void run_on_host(const Instruction& in, FpuOperand& operand) {
  static constexpr auto table = []<size_t... Numbers>(std::index_sequence<Numbers...>) {
    return std::array<void (*)(FpuOperand*), sizeof...(Numbers)>{host_instruction<Numbers>...};
  }
  (std::make_index_sequence<8 * forms_per_escape>());
  const size_t form = in.target.is_memory() ? 64 + (in.modrm >> 3 & 7) : in.modrm & 63;
  table[(in.opcode & 7) * forms_per_escape + form](&operand);
}

uint16_t host_status() {
  uint16_t status = 0;
  asm volatile("fnstsw %0" : "=a"(status));
  return status;
}

// Leaves the CPU if an unmasked exception is pending that has not been reported.
bool report_pending_error(Processor& cpu, const Instruction& in) {
  Fpu& fpu = cpu.fpu;
  if (fpu.masks_all() || cpu.emulates_fpu()) return false;
  fpu.borrow();
  const uint16_t status = host_status();
  if ((status & Fpu::error_summary) == 0) return false;
  fpu.reported |= status & Fpu::error_bits;
  asm volatile("fnclex");
  cpu.restart(in);
  cpu.leave({.reason = Exit::Reason::fpu_error});
  return true;
}

void compute_on_host(Processor& cpu, const Instruction& in, X87Form form) {
  FpuOperand operand{};
  const auto bytes = std::span(operand).first(form.size);
  const bool stores = form.kind == X87Form::Kind::store;
  Linear address;
  if (in.target.is_memory()) {
    const uint32_t offset = cpu.offset_of(in);
    address = cpu.reach(in.seg, offset, form.size, stores ? Access::write : Access::read);
    if (stores) cpu.memory.check_write(address, form.size);
    // An unmasked exception cancels a store, and then the old contents go back.
    if (!stores || !cpu.fpu.masks_all()) cpu.memory.read_bytes(address, bytes);
    cpu.fpu.last.data_offset = offset;
    cpu.fpu.last.data_selector = cpu.segment(in.seg).selector;
  }
  run_on_host(in, operand);
  if (stores) cpu.memory.write_bytes(address, bytes);
  cpu.fpu.last.code_offset = cpu.regs.eip - in.length;
  cpu.fpu.last.code_selector = cpu.segment(Seg::cs).selector;
  cpu.fpu.last.opcode = x87_opcode(in);
}

// Masks every exception, which turns a reported error into mere flags.
void mask_exceptions(Fpu& fpu) {
  constexpr uint32_t busy = 0x8000;
  fpu.give_back();
  fpu.image.control |= Fpu::exception_bits;
  fpu.image.status |= std::exchange(fpu.reported, 0);
  fpu.image.status &= ~(busy | Fpu::error_summary);
  fpu.borrow();
}

void set_control(Fpu& fpu, uint16_t control) {
  // The new masks decide whether a reported error still stands.
  if (fpu.reported != 0) mask_exceptions(fpu);
  asm volatile("fldcw %0; fnstcw %0" : "+m"(control));
  fpu.image.control = control;
}

// The four layouts differ in the size of their words and in how they split the two pointers.
Environment pack_environment(const Processor& cpu) {
  const Fpu& fpu = cpu.fpu;
  const Fpu::Pointers& last = fpu.last;
  constexpr uint32_t unused = 0xFFFF0000;
  Environment words{fpu.image.control | unused,
                    fpu.image.status | fpu.reported | unused,
                    fpu.image.tags | unused,
                    last.code_offset,
                    make_dword(last.opcode, last.code_selector),
                    last.data_offset,
                    last.data_selector | unused};
  if (cpu.is_real()) {
    const uint32_t code = last.code_selector * 16U + last.code_offset;
    const uint32_t data = last.data_selector * 16U + last.data_offset;
    words[3] = code | unused;
    words[4] = code >> 16 << 12 | last.opcode;
    words[5] = data | unused;
    words[6] = data >> 16 << 12;
  }
  return words;
}

void unpack_environment(Processor& cpu, const Environment& words) {
  constexpr uint16_t opcode_bits = 0x7FF;
  Fpu& fpu = cpu.fpu;
  fpu.image.control = words[0];
  fpu.image.status = words[1];
  fpu.image.tags = words[2];
  fpu.reported = 0;
  Fpu::Pointers& last = fpu.last;
  if (cpu.is_real()) {
    last.code_offset = make_dword(low_word(words[4] >> 12), low_word(words[3]));
    last.data_offset = make_dword(low_word(words[6] >> 12), low_word(words[5]));
    last.code_selector = last.data_selector = 0;
    last.opcode = words[4] & opcode_bits;
  } else {
    last = {words[3], low_word(words[4]), low_word(high_word(words[4]) & opcode_bits), words[5],
            low_word(words[6])};
  }
}

void initialise_fpu(Fpu& fpu) {
  fpu.borrow();
  asm volatile("fninit");
  fpu.image.control = FpuImage{}.control;
  fpu.last = {};
  fpu.reported = 0;
}

void transfer_state(Processor& cpu, const Instruction& in, X87Form::Kind kind) {
  using enum X87Form::Kind;
  Fpu& fpu = cpu.fpu;
  const bool with_stack = kind == save || kind == restore;
  const bool stores = kind == save || kind == store_environment;
  const uint32_t stack_at = FpuImage::environment_words * in.size;
  std::array<uint8_t, sizeof(FpuImage)> buffer{};
  const uint32_t size = stack_at + (with_stack ? FpuImage::stack_bytes : 0);
  const Linear address =
      cpu.reach(in.seg, cpu.offset_of(in), size, stores ? Access::write : Access::read);
  fpu.give_back();
  if (stores) {
    const Environment words = pack_environment(cpu);
    for (size_t i = 0; i < words.size(); ++i) std::memcpy(&buffer[i * in.size], &words[i], in.size);
    std::memcpy(&buffer[stack_at], fpu.image.stack.data(), FpuImage::stack_bytes);
    cpu.memory.write_bytes(address, std::span(buffer).first(size));
    return with_stack ? initialise_fpu(fpu) : mask_exceptions(fpu);
  }
  cpu.memory.read_bytes(address, std::span(buffer).first(size));
  Environment words{};
  for (size_t i = 0; i < words.size(); ++i) std::memcpy(&words[i], &buffer[i * in.size], in.size);
  if (with_stack) {
    std::memcpy(fpu.image.stack.data(), &buffer[stack_at], FpuImage::stack_bytes);
  } else {
    // The image lists the registers from the top of the stack, which is about to move.
    const uint32_t turn = ((words[1] >> 11) - (fpu.image.status >> 11)) & 7;
    auto& stack = fpu.image.stack;
    std::rotate(stack.begin(), stack.begin() + turn * sizeof(FpuOperand), stack.end());
  }
  unpack_environment(cpu, words);
  // The host puts the reserved bits, the tags and the error summary in order.
  fpu.borrow();
  fpu.give_back();
  fpu.borrow();
}

void execute_x87(Processor& cpu, const Instruction& in) {
  using enum X87Form::Kind;
  if (cpu.emulates_fpu()) {
    raise(Exception::no_coprocessor, "an x87 instruction while the x87 is emulated");
  }
  const X87Form form = x87_form(in);
  if (form.kind == invalid) raise(Exception::invalid_opcode, "not an x87 instruction of the 486");
  if (form.waits() && report_pending_error(cpu, in)) return;
  Fpu& fpu = cpu.fpu;
  fpu.borrow();
  switch (form.kind) {
    case compute:
    case load:
    case store: return compute_on_host(cpu, in, form);
    case load_control: return set_control(fpu, get<uint16_t>(cpu, in, in.target));
    case store_control: return put(cpu, in, low_word(fpu.image.control));
    case store_status: return put<uint16_t>(cpu, in, host_status() | fpu.reported);
    case clear_exceptions:
      asm volatile("fnclex");
      fpu.reported = 0;
      return;
    case initialise: return initialise_fpu(fpu);
    case ignored: return;
    default: return transfer_state(cpu, in, form.kind);
  }
}

}  // namespace

Handler x87_handler(const Instruction& instruction) {
  if (instruction.op == Op::wait) {
    return [](Processor& cpu, const Instruction& in) { report_pending_error(cpu, in); };
  }
  return instruction.op == Op::x87 ? execute_x87 : nullptr;
}

}  // namespace dosx::cpu
