// WIN87EM. There is always a coprocessor, so it has nothing to emulate.

#include <fmt/core.h>

#include <bit>

#include "dosx/dpmi/upcall.h"
#include "krnl16/api/exports.h"
#include "krnl16/kernel.h"

namespace dosx::krnl16::api {
namespace {

using namespace cpu::names;

constexpr uint8_t first_emulator_vector = 0x34;
constexpr uint8_t override_vector = 0x3C;
constexpr uint8_t wait_vector = 0x3D;
constexpr uint8_t coprocessor_vector = 0x75;
constexpr uint16_t exception_bits = 0x3F;
constexpr uint16_t rounding_bits = 0x0C00;
constexpr uint16_t saved_state_size = 94;

// The coprocessor can be reached only by instructions. Each routine takes and gives AX.
class Coprocessor {
 public:
  explicit Coprocessor(Kernel& kernel) : kernel_(kernel) {}

  void reset() {
    // Invalid operations, division by zero and overflow are unmasked.
    constexpr uint16_t initial_control = 0x1332;
    run(initialize_);
    set_control(initial_control);
  }
  uint16_t control() {
    constexpr uint16_t reads_as_one = 0x40;
    return run(store_control_).ax & ~reads_as_one;
  }
  void set_control(uint16_t word) { run(load_control_, word); }
  uint16_t take_status() { return run(store_status_).ax; }
  uint16_t depth() {
    const uint16_t tags = run(store_tags_).ax;
    uint16_t count = 0;
    for (int slot = 0; slot < 8; ++slot) {
      if ((tags >> slot * 2 & 3) != 3) ++count;
    }
    return count;
  }
  void round(uint16_t mode) { rounded(round_, mode); }
  uint32_t pop_integer(uint16_t mode) { return rounded(pop_integer_, mode); }
  void save(abi::Far to) { kernel_.bridge.call(save_, {.bx = to.offset, .ds = to.selector.value}); }
  void restore(abi::Far from) {
    kernel_.bridge.call(restore_, {.bx = from.offset, .ds = from.selector.value});
  }

 private:
  abi::Registers run(abi::Far routine, uint16_t value = 0) {
    return kernel_.bridge.call(routine, {.ax = value, .ds = kernel_.machine.cpu.segment(ss)});
  }
  uint32_t rounded(abi::Far routine, uint16_t mode) {
    const uint16_t before = control();
    set_control((before & ~rounding_bits) | (mode & rounding_bits));
    const uint32_t result = run(routine).dx_ax();
    set_control(before);
    return result;
  }
  abi::Far code(std::initializer_list<uint8_t> bytes) { return kernel_.bridge.add_code(bytes); }

  Kernel& kernel_;
  // fninit; retf
  abi::Far initialize_ = code({0xDB, 0xE3, 0xCB});
  // push ax; mov bx, sp; fnstcw [bx]; pop ax; retf
  abi::Far store_control_ = code({0x50, 0x89, 0xE3, 0xD9, 0x3F, 0x58, 0xCB});
  // push ax; mov bx, sp; fldcw [bx]; pop ax; retf
  abi::Far load_control_ = code({0x50, 0x89, 0xE3, 0xD9, 0x2F, 0x58, 0xCB});
  // fnstsw ax; fnclex; retf
  abi::Far store_status_ = code({0xDF, 0xE0, 0xDB, 0xE2, 0xCB});
  // sub sp, 14; mov bx, sp; fnstenv [bx]; fldcw [bx]; mov ax, [bx+4]; add sp, 14; retf
  abi::Far store_tags_ = code({0x83, 0xEC, 0x0E, 0x89, 0xE3, 0xD9, 0x37, 0xD9, 0x2F, 0x8B, 0x47,
                               0x04, 0x83, 0xC4, 0x0E, 0xCB});
  // frndint; retf
  abi::Far round_ = code({0xD9, 0xFC, 0xCB});
  // push ax; push ax; mov bx, sp; fistp dword [bx]; pop ax; pop dx; retf
  abi::Far pop_integer_ = code({0x50, 0x50, 0x89, 0xE3, 0xDB, 0x1F, 0x58, 0x5A, 0xCB});
  // fnsave [bx]; frstor [bx]; retf
  abi::Far save_ = code({0xDD, 0x37, 0xDD, 0x27, 0xCB});
  abi::Far restore_ = code({0xDD, 0x27, 0xCB});
};

enum class MathFunction : uint16_t {
  install,
  reset,
  remove,
  set_signal,
  set_control,
  get_control,
  round,
  pop_integer,
  get_status,
  clear_status,
  get_depth,
  has_coprocessor,
};

uint32_t fp_math(Kernel& kernel, Coprocessor& fpu, abi::In<bx> function, abi::In<dx> high,
                 abi::In<ax> low) {
  kernel.registers().set_flags(cpu::flag::carry, false);
  switch (static_cast<MathFunction>(function.value)) {
    case MathFunction::install:
    case MathFunction::reset:
    case MathFunction::remove: fpu.reset(); return 0;
    case MathFunction::set_signal:
      kernel.tasks.current().floating_point_signal = {low.value, {high.value}};
      break;
    case MathFunction::set_control: fpu.set_control(low.value); break;
    case MathFunction::get_control: return make_dword(high.value, fpu.control());
    case MathFunction::round: fpu.round(low.value); break;
    case MathFunction::pop_integer: return fpu.pop_integer(low.value);
    case MathFunction::get_status:
      return make_dword(high.value, fpu.take_status() & exception_bits);
    case MathFunction::clear_status: fpu.take_status(); return make_dword(high.value, 0);
    case MathFunction::get_depth: return make_dword(high.value, fpu.depth());
    case MathFunction::has_coprocessor: return 1;
    default:
      kernel.machine.log.missing(fmt::format("WIN87EM.1 __fpMath function {}", function.value));
      return UINT32_MAX;
  }
  return make_dword(high.value, low.value);
}

// Code that was built for an emulator has INT 34h to 3Dh in place of x87 instructions. Each is
// turned into its instruction the first time, so it costs no interrupt after that.
void patch_emulator_call(Kernel& kernel, uint8_t vector) {
  constexpr uint8_t wait = 0x9B;
  constexpr uint8_t nop = 0x90;
  constexpr uint8_t first_escape = 0xD8;
  constexpr std::array<uint8_t, 4> overrides{0x3E, 0x36, 0x2E, 0x26};
  dpmi::ModeSwitch& modes = kernel.host.modes;
  modes.return_from_interrupt();
  const FarAddress start{modes.here().offset - 2, modes.here().selector};
  const Linear at = kernel.host.descriptors.base_of(start.selector) + start.offset;
  memory::AddressSpace& memory = kernel.machine.memory;
  if (vector == wait_vector) {
    memory.write(at, std::array{nop, wait});
  } else if (vector == override_vector) {
    const auto packed = memory.read<uint8_t>(at + 2);
    memory.write(at,
                 std::array{wait, overrides[packed >> 6], low_byte(first_escape | (packed & 7U))});
  } else {
    memory.write(at, std::array{wait, low_byte(first_escape + vector - first_emulator_vector)});
  }
  modes.jump(start);
}

// The C runtime's handler takes the kind of exception in AL, and runs on the task's own stack.
void signal_exception(Kernel& kernel) {
  constexpr uint8_t first_code = 0x81;
  constexpr uint8_t end_of_interrupt = 0x20;
  constexpr std::array<std::pair<uint16_t, uint8_t>, 3> acknowledgements{
      {{0xF0, 0}, {0xA0, end_of_interrupt}, {0x20, end_of_interrupt}}};
  for (const auto& [port, value] : acknowledgements)
    kernel.machine.ports.out(port, cpu::Width::byte, value);
  kernel.host.modes.return_from_interrupt();
  if (!kernel.tasks.is_running() || kernel.host.modes.here().selector.is_local()) return;
  dpmi::end_upcall(kernel.host);
  if (!kernel.host.modes.is_protected() || kernel.host.modes.current() != &kernel.client) return;
  auto& fpu = kernel.part<Coprocessor>();
  const uint16_t status = fpu.take_status();
  const uint16_t raised = status & ~fpu.control() & exception_bits;
  if (raised == 0) return;
  const abi::Far handler = kernel.tasks.current().floating_point_signal;
  if (handler.is_null()) {
    kernel.tasks.fail(
        fmt::format("crashed: floating-point exception, status word {:04X}h", status));
  }
  const auto code = static_cast<uint16_t>(first_code + std::countr_zero(raised));
  kernel.bridge.call(handler, {.ax = code, .ds = kernel.data_segment().value});
}

uint16_t describe_library(abi::Bytes to, uint16_t room) {
  constexpr uint16_t version = 0x0600;
  const std::array<uint16_t, 6> information{version, saved_state_size, 0, 0, 1, 0};
  if (room < sizeof(information)) return UINT16_MAX;
  to.store(information);
  return 0;
}

template <void (Coprocessor::*transfer)(abi::Far)>
uint16_t transfer_state(Coprocessor& fpu, abi::Far area, uint16_t room) {
  if (room < saved_state_size) return UINT16_MAX;
  (fpu.*transfer)(area);
  return 0;
}

}  // namespace

void hook_floating_point(Kernel& kernel) {
  for (uint8_t vector = first_emulator_vector; vector <= wait_vector; ++vector) {
    kernel.hook(vector, [&kernel, vector] { patch_emulator_call(kernel, vector); });
  }
  kernel.hook(coprocessor_vector, [&kernel] { signal_exception(kernel); });
}

Exports floating_point_exports() {
  return {
      far_pascal(1, "__fpMath", fp_math),
      far_pascal(3, "__Win87EmInfo", describe_library),
      far_pascal(4, "__Win87EmRestore", transfer_state<&Coprocessor::restore>),
      far_pascal(5, "__Win87EmSave", transfer_state<&Coprocessor::save>),
  };
}

}  // namespace dosx::krnl16::api
