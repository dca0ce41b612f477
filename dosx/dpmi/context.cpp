#include "dosx/dpmi/context.h"

namespace dosx::dpmi {
namespace {

using namespace cpu::names;
namespace flag = cpu::flag;

constexpr std::array data_segments{es, ds, fs, gs};

// Flags come from guest memory, so those that only ring 0 may set are dropped.
uint32_t permitted_flags(uint32_t value) {
  constexpr uint32_t permitted = flag::arithmetic | flag::trap | flag::interrupt | flag::direction |
                                 flag::resume | flag::alignment_check;
  return (value & permitted) | flag::iopl | flag::always_set;
}

// Puts ESP back unless the operation that moves it gets to its end.
class StackGuard {
 public:
  explicit StackGuard(cpu::Cpu& cpu) : registers_(cpu.registers()), esp_(registers_.get(esp)) {}
  ~StackGuard() {
    if (!done_) registers_.set(esp, esp_);
  }
  void done() { done_ = true; }

 private:
  cpu::Registers& registers_;
  uint32_t esp_;
  bool done_ = false;
};

}  // namespace

Context RealRegisters::to_context() const {
  Context context;
  for (size_t i = 0; i < general.size(); ++i) context.registers.general[i] = general[7 - i];
  context.registers.eflags = flags;
  context.segments = {es, 0, 0, ds, fs, gs};
  context.set_code(code);
  context.set_stack(stack);
  return context;
}

void RealRegisters::update(const Context& context) {
  for (size_t i = 0; i < general.size(); ++i) {
    if (static_cast<cpu::Reg32>(i) != esp) general[7 - i] = context.registers.general[i];
  }
  flags = low_word(context.registers.eflags);
  es = context[cpu::Seg::es];
  ds = context[cpu::Seg::ds];
  fs = context[cpu::Seg::fs];
  gs = context[cpu::Seg::gs];
}

ModeSwitch::ModeSwitch(pc::Machine& machine)
    : cpu_(machine.cpu), far_return_(machine.stubs.add_code({0x66, 0xCB})) {}  // o32 retf

void ModeSwitch::forget(const Client& client) {
  if (current_ == &client) current_ = nullptr;
}

Context ModeSwitch::capture() const {
  Context context{cpu_.registers()};
  for (const cpu::Seg seg : {es, cs, ss, ds, fs, gs}) context[seg] = cpu_.segment(seg);
  return context;
}

FarAddress ModeSwitch::stack() const {
  const uint32_t pointer = cpu_.registers().get(esp);
  return {cpu_.is_big(ss) ? pointer : low_word(pointer), {cpu_.segment(ss)}};
}

void ModeSwitch::enter_real(const Context& context) {
  if (is_protected()) {
    if (current_ != nullptr) current_->last_stack = stack();
    cpu_.set_mode(cpu::Mode::real);
    cpu_.set_fpu_emulation(false);
  }
  cpu_.registers() = context.registers;
  cpu_.registers().eflags = permitted_flags(context.registers.eflags);
  for (const cpu::Seg seg : {es, ss, ds, fs, gs}) cpu_.load_segment(seg, context[seg]);
  cpu_.jump_far(context[cs], low_word(context.registers.eip));
}

void ModeSwitch::enter_protected(Client& client, const Context& context) {
  current_ = &client;
  if (!is_protected()) cpu_.set_mode(cpu::Mode::protected_mode, ring_);
  apply_fpu_mode();
  cpu_.registers() = context.registers;
  cpu_.registers().eflags = permitted_flags(context.registers.eflags);
  for (const cpu::Seg seg : data_segments) load_or_clear(seg, context[seg]);
  try {
    cpu_.load_segment(ss, context[ss]);
  } catch (const cpu::Fault&) {
    cpu_.load_segment(ss, client.locked_stack.selector.value);
    cpu_.registers().set(esp, locked_stack_size);
    jump(host_code(far_return_));
    throw;
  }
  try {
    jump(context.code());
  } catch (const cpu::Fault&) {
    jump(host_code(far_return_));
    cpu_.push(context[cs], cpu::Width::dword);
    cpu_.push(context.registers.eip, cpu::Width::dword);
  }
}

void ModeSwitch::apply_fpu_mode() { cpu_.set_fpu_emulation(current_->emulates_fpu); }

void ModeSwitch::load_or_clear(cpu::Seg seg, uint16_t value) {
  try {
    cpu_.load_segment(seg, value);
  } catch (const cpu::Fault&) {
    cpu_.load_segment(seg, 0);
  }
}

void ModeSwitch::reload(Selector selector) {
  const auto holds = [&](cpu::Seg seg) { return (cpu_.segment(seg) | 3) == (selector.value | 3); };
  if (!is_protected()) return;
  for (const cpu::Seg seg : data_segments) {
    if (holds(seg)) load_or_clear(seg, cpu_.segment(seg));
  }
  // DJGPP frees its own stack and code on the way out, and runs on in what the CPU has cached.
  const std::optional<cpu::Descriptor> descriptor = cpu_.descriptor(selector);
  if (!descriptor || !descriptor->is_present()) return;
  if (holds(ss) && descriptor->is_data() && descriptor->has(cpu::rights::writable)) {
    cpu_.load_segment(ss, cpu_.segment(ss));
  }
  if (holds(cs) && descriptor->is_code() && here().offset <= descriptor->limit()) jump(here());
}

void ModeSwitch::push_far(FarAddress address) {
  StackGuard guard(cpu_);
  cpu_.push(address.selector.value, current_->width);
  cpu_.push(address.offset, current_->width);
  guard.done();
}

void ModeSwitch::call_interrupt(FarAddress handler) {
  StackGuard guard(cpu_);
  cpu_.push(cpu_.registers().eflags, current_->width);
  push_far(here());
  jump(handler);
  cpu_.registers().set_flags(flag::trap, false);
  guard.done();
}

void ModeSwitch::pop_return(bool with_flags) {
  StackGuard guard(cpu_);
  const cpu::Width width = current_->width;
  const uint32_t offset = cpu_.pop(width);
  const Selector selector{low_word(cpu_.pop(width))};
  const uint32_t flags = with_flags ? cpu_.pop(width) : 0;
  jump({offset, selector});
  if (with_flags) cpu_.load_flags(flags, width);
  guard.done();
}

void ModeSwitch::return_far() { pop_return(false); }
void ModeSwitch::return_from_interrupt() { pop_return(true); }

}  // namespace dosx::dpmi
