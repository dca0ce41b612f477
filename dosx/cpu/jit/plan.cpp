#include "dosx/cpu/jit/plan.h"

#include <algorithm>

#include "dosx/cpu/x87_forms.h"

namespace dosx::cpu::jit {
namespace {

constexpr auto stack_pointer = static_cast<uint8_t>(Reg32::esp);
constexpr auto frame_pointer = static_cast<uint8_t>(Reg32::ebp);

bool can_inline_x87(const Instruction& in) {
  using enum X87Form::Kind;
  const X87Form form = x87_form(in);
  return form.is_arithmetic() || form.kind == load_control || form.kind == store_control ||
         form.kind == store_status;
}

bool can_inline(const Step& step, bool is_last, const Context& context) {
  const Instruction& in = *step.instruction;
  const bool natural_size = in.size == (context.big ? 4 : 2);
  const auto can_load = [&](Operand segment) {
    const auto seg = static_cast<Seg>(segment.reg);
    // A shadow needs no record as long as the next instruction follows at once.
    if (seg == Seg::ss) return !context.is_flat() && (!is_last || in.op == Op::load_pointer);
    return seg != Seg::ds || !context.is_flat();
  };
  if (in.op >= Op::add && in.op <= Op::shrd) return in.op != Op::idiv || in.size != 1;
  switch (in.op) {
    case Op::bt:
    case Op::bts:
    case Op::btr:
    case Op::btc: return !in.target.is_memory() || !in.source.is_reg();
    case Op::movzx8:
    case Op::movsx8: return in.target.reg != stack_pointer;
    case Op::xchg: return in.size != 1 || !in.target.is_memory() || in.source.reg < 4;
    case Op::bswap: return in.size == 4;
    case Op::sti: return !is_last;
    case Op::pop: return !in.target.is_memory() || in.address.base != stack_pointer;
    case Op::enter: return in.extra == 0 && in.size == (context.has_big_stack() ? 4 : 2);
    case Op::load_segment:
    case Op::pop_segment: return can_load(in.target);
    case Op::load_pointer: return can_load(in.third);
    case Op::jcc:
    case Op::jcxz:
    case Op::loop:
    case Op::loope:
    case Op::loopne:
    case Op::jmp: return step.branch_target() < context.extent;
    case Op::call: return natural_size && step.branch_target() < context.extent;
    case Op::ret:
    case Op::call_indirect:
    case Op::jmp_indirect: return natural_size;
    case Op::jmp_far:
    case Op::call_far:
    case Op::ret_far: return natural_size && !context.big;
    case Op::movs:
    case Op::cmps:
    case Op::stos:
    case Op::lods:
    case Op::scas: return in.repeat == Repeat::none;
    case Op::x87: return can_inline_x87(in);
    case Op::bsf:
    case Op::bsr:
    case Op::wait: return true;
    case Op::salc:
    case Op::popf: return false;
    default: return in.op >= Op::nop && in.op <= Op::push_segment;
  }
}

// Whether the instruction changes its first operand.
bool writes_target(const Instruction& in) {
  constexpr std::array readers{Op::cmp,           Op::test,         Op::bt,       Op::mul,
                               Op::imul,          Op::div,          Op::idiv,     Op::push,
                               Op::call_indirect, Op::jmp_indirect, Op::call_far, Op::jmp_far};
  if (in.op != Op::x87) return std::ranges::find(readers, in.op) == readers.end();
  const X87Form::Kind kind = x87_form(in).kind;
  return kind == X87Form::Kind::store || kind == X87Form::Kind::store_control ||
         kind == X87Form::Kind::store_status;
}

Reach operand_reach(const Instruction& in) {
  Reach reach{in.seg, in.address, in.has_wide_address(),
              in.target.is_memory() && writes_target(in) ? Access::write : Access::read, in.size};
  switch (in.op) {
    case Op::movzx8:
    case Op::movsx8: reach.size = 1; break;
    case Op::movzx16:
    case Op::movsx16:
    case Op::read_segment:
    case Op::load_segment: reach.size = 2; break;
    case Op::load_pointer:
    case Op::call_far:
    case Op::jmp_far:
      reach.size += 2;
      reach.composite = true;
      break;
    case Op::x87: reach.size = x87_form(in).size; break;
    default: break;
  }
  return reach;
}

// How far the instruction moves the stack pointer by plain pushes and pops.
int32_t stack_motion(const Instruction& in) {
  switch (in.op) {
    case Op::push:
    case Op::pushf:
    case Op::push_segment:
    case Op::enter:
    case Op::call:
    case Op::call_indirect: return -in.size;
    case Op::call_far: return -2 * in.size;
    case Op::pusha: return -8 * in.size;
    case Op::pop:
    case Op::pop_segment:
    case Op::ret: return in.size;
    case Op::ret_far: return 2 * in.size;
    case Op::popa: return 8 * in.size;
    default: return 0;
  }
}

class Planner {
 public:
  Planner(const Context& context, Plan& plan) : context_(context), plan_(plan) {
    forget_registers();
  }

  void add(const Instruction& in, uint32_t eip, bool is_last) {
    Step& step = plan_.steps.emplace_back(Step{.instruction = &in, .eip = eip});
    step.is_inline = can_inline(step, is_last, context_);
    if (!step.is_inline) return forget_registers();
    add_uses(in);
    track(in);
  }

 private:
  // A register's value is an unknown, told from others by its number, plus a constant. That holds
  // for as many bits as the stack pointer has.
  struct Value {
    uint32_t unknown = 0;
    uint32_t plus = 0;
  };
  // A check that later accesses may still join.
  struct Group {
    uint32_t unknown;
    uint32_t start;
    uint8_t check;
  };

  uint8_t tracked_size() const { return context_.has_big_stack() ? 4 : 2; }
  void clobber(uint8_t reg) { values_[reg] = {++unknowns_, 0}; }
  void clobber(Reg32 reg) { clobber(static_cast<uint8_t>(reg)); }
  void forget_registers() {
    for (uint8_t reg = 0; reg < 8; ++reg) clobber(reg);
  }

  Reach on_stack(uint8_t reg, uint32_t displacement, uint32_t size, Access access) const {
    return {Seg::ss, {displacement, reg, 1}, context_.has_big_stack(), access, size};
  }

  void add_uses(const Instruction& in) {
    if ((in.target.is_memory() || in.source.is_memory()) && in.op != Op::lea)
      use(operand_reach(in));
    if (const int32_t motion = stack_motion(in); motion != 0) {
      Reach reach = on_stack(stack_pointer, static_cast<uint32_t>(std::min(motion, 0)),
                             static_cast<uint32_t>(std::abs(motion)),
                             motion < 0 ? Access::write : Access::read);
      reach.composite = reach.size > in.size;
      use(reach);
    }
    const auto string = [&](Seg seg, Reg32 reg, Access access) {
      use({seg, {0, static_cast<uint8_t>(reg), 1}, in.has_wide_address(), access, in.size});
    };
    if (in.op == Op::movs || in.op == Op::cmps || in.op == Op::lods) {
      string(in.seg, Reg32::esi, Access::read);
    }
    if (in.op == Op::movs || in.op == Op::stos) string(Seg::es, Reg32::edi, Access::write);
    if (in.op == Op::cmps || in.op == Op::scas) string(Seg::es, Reg32::edi, Access::read);
    if (in.op == Op::leave) use(on_stack(frame_pointer, 0, in.size, Access::read));
    if (in.op == Op::enter) {
      use(on_stack(stack_pointer, -in.immediate - in.size, in.size, Access::write));
    }
    if (in.op == Op::xlat) {
      use({in.seg,
           {0, static_cast<uint8_t>(Reg32::ebx), 1, byte_index, 1},
           in.has_wide_address(),
           Access::read,
           1});
    }
  }

  void use(const Reach& reach) {
    Step& step = plan_.steps.back();
    const auto number = static_cast<uint8_t>(plan_.steps.size() - 1);
    Use& added = step.uses[step.use_count++];
    added = {reach, static_cast<uint8_t>(plan_.checks.size())};
    const Address& address = reach.address;
    if (address.base_factor != 0 && address.index_factor == 0 &&
        reach.wide == context_.has_big_stack()) {
      const Value& base = values_[address.base];
      const uint32_t start = base.plus + address.displacement;
      for (Group& group : groups_) {
        if (group.unknown == base.unknown && join(group, start, added)) {
          plan_.checks[group.check].last_step = number;
          return;
        }
      }
      groups_.push_back({base.unknown, start, added.check});
    }
    plan_.checks.push_back({reach, number, number});
  }

  bool join(Group& group, uint32_t start, Use& joiner) {
    Reach& whole = plan_.checks[group.check].reach;
    const Reach& part = joiner.reach;
    const int64_t distance = part.wide ? static_cast<int32_t>(start - group.start)
                                       : static_cast<int16_t>(start - group.start);
    const int64_t lowered = std::max<int64_t>(-distance, 0);
    const int64_t size = std::max<int64_t>(whole.size, distance + part.size) + lowered;
    const auto is_flat = [&](Seg seg) {
      return context_.is_flat() && (seg == Seg::ds || seg == Seg::ss);
    };
    if (size > max_check_range ||
        (part.seg != whole.seg && !(is_flat(part.seg) && is_flat(whole.seg)))) {
      return false;
    }
    for (Step& step : plan_.steps) {
      for (Use& earlier : std::span(step.uses).first(step.use_count)) {
        if (earlier.check == group.check) earlier.within += static_cast<uint32_t>(lowered);
      }
    }
    joiner.check = group.check;
    joiner.within = static_cast<uint32_t>(distance + lowered);
    group.start -= static_cast<uint32_t>(lowered);
    whole.address.displacement -= static_cast<uint32_t>(lowered);
    whole.composite |= part.composite || size != whole.size || size != part.size;
    whole.size = static_cast<uint32_t>(size);
    if (part.access == Access::write) whole.access = Access::write;
    return true;
  }

  // The value that a move or an addition of a constant gives its target register.
  std::optional<Value> derived(const Instruction& in) const {
    if (in.size < tracked_size()) return {};
    const auto plus = [&](uint8_t reg, uint32_t amount) {
      return Value{values_[reg].unknown, values_[reg].plus + amount};
    };
    const bool constant = in.source.place == Place::immediate;
    if (in.op == Op::mov && in.source.is_reg()) return values_[in.source.reg];
    if (in.op == Op::add && constant) return plus(in.target.reg, in.immediate);
    if (in.op == Op::sub && constant) return plus(in.target.reg, -in.immediate);
    if (in.op == Op::inc) return plus(in.target.reg, 1);
    if (in.op == Op::dec) return plus(in.target.reg, ~0U);
    if (in.op == Op::lea && in.has_wide_address() && in.address.base_factor != 0 &&
        in.address.index_factor == 0) {
      return plus(in.address.base, in.address.displacement);
    }
    return {};
  }

  void track(const Instruction& in) {
    using enum Reg32;
    const auto whole = [&](Operand operand) {
      return low_byte(operand.reg & (in.size == 1 ? 3 : 7));
    };
    values_[stack_pointer].plus += static_cast<uint32_t>(stack_motion(in));
    if (in.target.is_reg() && writes_target(in) && in.op != Op::x87) {
      const auto value = derived(in);
      value ? void(values_[in.target.reg] = *value) : clobber(whole(in.target));
    }
    switch (in.op) {
      case Op::xchg:
      case Op::xadd: return clobber(whole(in.source));
      case Op::mul:
      case Op::imul:
      case Op::div:
      case Op::idiv:
      case Op::cwd: clobber(edx); [[fallthrough]];
      case Op::cmpxchg:
      case Op::cbw:
      case Op::lahf:
      case Op::xlat:
      case Op::x87: return clobber(eax);
      case Op::movs:
      case Op::cmps:
      case Op::stos:
      case Op::lods:
      case Op::scas:
        for (const Reg32 reg : {eax, esi, edi}) clobber(reg);
        return;
      case Op::enter:
        values_[frame_pointer] = values_[stack_pointer];
        values_[stack_pointer].plus -= in.immediate;
        return;
      case Op::leave:
        values_[stack_pointer] = values_[frame_pointer];
        values_[stack_pointer].plus += in.size;
        return clobber(ebp);
      case Op::popa: return forget_registers();
      case Op::load_segment:
      case Op::pop_segment:
      case Op::load_pointer: return end_groups(in.op == Op::load_pointer ? in.third : in.target);
      default: return;
    }
  }

  void end_groups(Operand segment) {
    std::erase_if(groups_, [&](const Group& group) {
      return plan_.checks[group.check].reach.seg == static_cast<Seg>(segment.reg);
    });
  }

  const Context& context_;
  Plan& plan_;
  std::array<Value, 8> values_;
  uint32_t unknowns_ = 0;
  std::vector<Group> groups_;
};

}  // namespace

void make_plan(const Block& block, uint32_t eip, const Context& context, Plan& plan) {
  plan.steps.clear();
  plan.checks.clear();
  Planner planner(context, plan);
  for (const Instruction& instruction : block.instructions) {
    planner.add(instruction, eip, &instruction == &block.instructions.back());
    eip += instruction.length;
  }
  for (size_t first = 0; first < plan.steps.size(); ++first) {
    auto end = static_cast<uint8_t>(first);
    for (const Check& check : plan.checks) {
      if (check.first_step >= first && check.first_step <= end)
        end = std::max(end, check.last_step);
    }
    plan.steps[first].slow_end = end;
  }
}

}  // namespace dosx::cpu::jit
