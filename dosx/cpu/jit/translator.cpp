#include "dosx/cpu/jit/translator.h"

#include <algorithm>

namespace dosx::cpu::jit {

void Translator::add_unit(Unit unit, const Context& context, bool careful_x87) {
  unit_ = std::move(unit);
  context_ = context;
  careful_x87_ = careful_x87;
  begin(cache_.end());
  entry_marks_.clear();
  deferred_.clear();
  site_marks_.clear();
  resumptions_.clear();
  for (size_t i = 0; i < unit_.entries.size(); ++i) entry_marks_.push_back(new_mark());
  for (size_t i = 0; i < unit_.entries.size(); ++i) emit_block(i);

  for (const auto& [mark, emit] : deferred_) {
    place(mark);
    emit();
  }
  const Mark interpret = mark_at(routines_.interpret);
  for (const auto& [mark, site] : site_marks_) {
    place(mark);
    mov(ecx, site);
    jump(interpret);
  }
  for (const auto& [mark, site] : resumptions_) cache_.sites()[site].resume = code_of(mark);
  for (Unit::Link& link : unit_.links) link.stub = code_of({link.stub});
  cache_.add(std::move(unit_), finish());
}

void Translator::emit_block(size_t number) {
  Unit::Entry& entry = unit_.entries[number];
  entry_ = number;
  if (!entry.is_copy) head_ = entry.eip;
  make_plan(*entry.block, entry.eip, context_, plan_);
  step_marks_.assign(plan_.steps.size() + 1, {});
  has_fpu_ = false;
  located_.reset();
  place(entry_marks_[number]);
  entry.code = here();
  emit_budget(entry.eip);
  for (step_ = 0; step_ < plan_.steps.size(); ++step_) {
    if (const auto mark = step_marks_[step_]) {
      place(*mark);
      located_.reset();
    }
    emit_step();
  }
  if (const Step& last = plan_.steps.back(); !ends_block(last.instruction->op)) {
    if (const auto mark = step_marks_.back()) place(*mark);
    record_x87_pointers();
    go_on_at(last.next_eip());
  }
}

// Every block is charged, but only those that can close a loop or deepen the call stack are
// stopped.
bool Translator::needs_budget_test() const {
  const Step& last = plan_.steps.back();
  const Op op = last.instruction->op;
  const bool is_relative = op >= Op::jcc && op <= Op::jmp;
  if (ends_block(op) && (!last.is_inline || op == Op::ret || op == Op::ret_far)) return false;
  if (ends_block(op) && !is_relative) return true;
  // Going on into a copy is not a jump, so a loop must somewhere jump to or before its head.
  const bool into_copy = entry_ + 1 < unit_.entries.size() && unit_.entries[entry_ + 1].is_copy;
  if (op == Op::jmp) return !into_copy && last.branch_target() <= head_;
  return (is_relative && last.branch_target() <= head_) || (!into_copy && last.next_eip() <= head_);
}

void Translator::emit_budget(uint32_t at) {
  if (needs_budget_test()) {
    const Mark spent = new_mark();
    rorx(rcx, r13, 32);
    jump_if_ecx_zero(spent);
    defer(spent, [this, at] { leave_at(at); });
  }
  lea(r13, ptr[r13 - plan_.steps.size()]);
}

void Translator::emit_step() {
  slow_.reset();
  const Op op = instruction().op;
  if (!step().is_inline || ends_block(op) || (op >= Op::load_segment && op <= Op::load_pointer)) {
    record_x87_pointers();
  }
  if (!step().is_inline) {
    has_fpu_ = false;
    return jump(slow());
  }
  for (size_t i = 0; i < plan_.checks.size(); ++i) {
    if (plan_.checks[i].first_step == step_) emit_check(static_cast<uint8_t>(i));
  }
  if (!emit_arithmetic() && !emit_move() && !emit_stack() && !emit_control()) emit_x87();
}

Translator::Mark Translator::add_site(Site site) {
  const auto number = static_cast<uint32_t>(cache_.sites().size());
  site.block = unit_.entries[entry_].block;
  site.eip = step().eip;
  site.first = step_;
  site.x87 = unrecorded_;
  site.count = static_cast<uint8_t>(step().slow_end + 1 - step_);
  cache_.sites().push_back(site);
  if (!ends_block(plan_.steps[step().slow_end].instruction->op)) {
    std::optional<Mark>& resume = step_marks_[step().slow_end + 1];
    if (!resume) resume = new_mark();
    resumptions_.emplace_back(*resume, number);
  }
  return site_marks_.emplace_back(new_mark(), number).first;
}

Translator::Mark Translator::slow() {
  if (!slow_) slow_ = add_site({});
  return *slow_;
}

void Translator::leave_at(uint32_t at) {
  mov(dword[in_cpu(&processor_.regs.eip)], at);
  jump(mark_at(routines_.leave));
}

Translator::Mark Translator::link(uint32_t at, uint32_t opcode_size) {
  const auto inside = std::ranges::find_if(
      unit_.entries, [at](const Unit::Entry& entry) { return entry.eip == at && !entry.is_copy; });
  if (inside != unit_.entries.end()) {
    return entry_marks_[static_cast<size_t>(inside - unit_.entries.begin())];
  }
  const Mark stub = new_mark();
  // The stub is known by its mark until it has been placed.
  unit_.links.push_back({at, here() + opcode_size, stub.index});
  defer(stub, [this, at] { leave_at(at); });
  return stub;
}

void Translator::go_on_at(uint32_t at) {
  if (entry_ + 1 == unit_.entries.size() || unit_.entries[entry_ + 1].eip != at) jump(link(at, 1));
}

}  // namespace dosx::cpu::jit
