#include "dosx/abi/bridge.h"

#include "dosx/abi/pushed.h"

namespace dosx::abi {
namespace {

using namespace cpu::names;

constexpr std::array<std::pair<uint16_t Registers::*, cpu::Reg16>, 6> passed_registers{{
    {&Registers::ax, ax},
    {&Registers::bx, bx},
    {&Registers::cx, cx},
    {&Registers::dx, dx},
    {&Registers::si, si},
    {&Registers::di, di},
}};

}  // namespace

Bridge::Bridge(dpmi::Host& host, dpmi::Client& client)
    : host_(host), client_(client), id_(client.id) {
  // One for each level, so that a return past inner calls shows where it is going.
  for (size_t level = 0; level < max_depth; ++level) {
    returns_[level] = host.machine.stubs.add_host_call([this, level] { on_return(level); });
  }
}

void Bridge::check_caller() const {
  if (!is_alive() || !host_.modes.is_protected() || host_.modes.current() != &client_) {
    throw cpu::Fault{cpu::Exception::invalid_opcode};
  }
}

Far Bridge::add_entry(std::function<void()> handler, uint16_t popped) {
  const RealPtr stub = host_.machine.stubs.add_host_call([this, handler = std::move(handler)] {
    check_caller();
    if (nesting_.size() == max_depth) {
      // A longjmp() out of a callback leaves its level behind. This call is then made again.
      uint32_t& next = host_.machine.cpu.registers().eip;
      next -= cpu::host_call_length;
      unwind_abandoned();
      next += cpu::host_call_length;
    }
    handler();
  });
  add_code({0xCA, low_byte(popped), high_byte(popped)});  // retf popped
  return Far::of(host_.modes.host_code(stub));
}

Far Bridge::add_code(std::initializer_list<uint8_t> code) {
  return Far::of(host_.modes.host_code(host_.machine.stubs.add_code(code)));
}

Registers Bridge::call(Far target, const Registers& registers, std::span<const uint16_t> words) {
  cpu::Cpu& cpu = host_.machine.cpu;
  if (nesting_.size() == max_depth) {
    throw cpu::Fault{cpu::Exception::stack_fault, 0, "callbacks are nested too deeply",
                     cpu.segment(ss)};
  }
  const dpmi::Context caller = host_.modes.capture();
  const FarAddress stack = host_.modes.stack();
  for (const uint16_t word : words) cpu.push(word, cpu::Width::word);
  host_.modes.push_far(host_.modes.host_code(returns_[nesting_.size()]));
  dpmi::Context callee = host_.modes.capture();
  for (const auto& [field, reg] : passed_registers) callee.registers.set(reg, registers.*field);
  callee.registers.set_flags(cpu::flag::direction | cpu::flag::trap | cpu::flag::carry, false);
  callee[ds] = registers.ds;
  callee[es] = registers.es;
  callee.set_code(target.wide());
  host_.modes.enter_protected(client_, callee);

  wait_for_return(stack);

  Registers results{.ds = cpu.segment(ds),
                    .es = cpu.segment(es),
                    .carry = cpu.registers().test(cpu::flag::carry),
                    .zero = cpu.registers().test(cpu::flag::zero)};
  for (const auto& [field, reg] : passed_registers) results.*field = cpu.registers().get(reg);
  host_.modes.enter_protected(client_, caller);
  return results;
}

uint32_t Bridge::call_back(Far target, std::initializer_list<uint16_t> words) {
  const uint16_t stack = host_.machine.cpu.segment(ss);
  return call(target, {.ax = stack, .ds = stack, .es = stack}, words).dx_ax();
}

Registers Bridge::interrupt(uint8_t vector, const Registers& registers) {
  Far& code = interrupts_[vector];
  if (code.is_null()) code = add_code({0xCD, vector, 0xCB});  // int vector; retf
  return call(code, registers);
}

void Bridge::run() { wait_for_return({}); }

void Bridge::wait_for_return(FarAddress stack) {
  const Pushed level(nesting_, {stack});
  const size_t depth = nesting_.size();
  while (!nesting_.back().returned) {
    try {
      const bool goes_on =
          host_.machine.run_until([this] { return nesting_.back().returned || !is_alive(); });
      if (!goes_on || !is_alive()) throw Stopped{};
    } catch (const Unwind& unwind) {
      if (unwind.depth != depth) throw;
    }
  }
}

void Bridge::on_return(size_t level) {
  check_caller();
  if (level >= nesting_.size()) {
    throw cpu::Fault{cpu::Exception::general_protection, 0, "a return to a call that is over"};
  }
  nesting_[level].returned = true;
  if (level + 1 != nesting_.size()) throw Unwind{level + 1};
}

void Bridge::unwind_abandoned() {
  const FarAddress now = host_.modes.stack();
  for (size_t level = 1; level < nesting_.size(); ++level) {
    const FarAddress then = nesting_[level].stack;
    if (then.selector == now.selector && then.offset <= now.offset) throw Unwind{level};
  }
}

}  // namespace dosx::abi
