#pragma once

#include <functional>
#include <optional>

#include "dosx/cpu/jit/assembler.h"
#include "dosx/cpu/jit/code_cache.h"
#include "dosx/cpu/jit/plan.h"
#include "dosx/cpu/jit/routines.h"

namespace dosx::cpu::jit {

// A block that has shown this many accesses which the flat map cannot open does without that map.
inline constexpr uint32_t flat_miss_limit = 32;

// Turns blocks into host code. Most guest instructions become the same host instruction, after
// checks that send anything unusual to the interpreter before it has had any effect.
class Translator : Assembler {
 public:
  Translator(const Processor& processor, const Frame& frame, CodeCache& cache,
             std::span<uint8_t> buffer)
      : Assembler(processor, frame, buffer), cache_(cache) {}

  const Routines& add_routines(SlowPath slow_path, void* owner);
  // `unit` has the blocks in its entries. With `careful_x87`, exceptions may be unmasked.
  void add_unit(Unit unit, const Context& context, bool careful_x87);

 private:
  // routines.cpp
  void merge_flags();
  void restore_flags();
  void load_guest();
  void store_guest();
  void emit_room_routine(const OpenMap::Partial& partial);

  // translator.cpp: blocks, and the ways out of them.
  void emit_block(size_t number);
  bool needs_budget_test() const;
  void emit_budget(uint32_t at);
  void emit_step();
  const Instruction& instruction() const { return *plan_.steps[step_].instruction; }
  const Step& step() const { return plan_.steps[step_]; }
  Mark add_site(Site site);
  // Where to go to have the current step interpreted.
  Mark slow();
  void leave_at(uint32_t at);
  // The mark for the jump or call that is emitted next, whose opcode has `opcode_size` bytes.
  Mark link(uint32_t at, uint32_t opcode_size);
  void go_on_at(uint32_t at);
  void defer(Mark mark, std::function<void()> emit) {
    deferred_.emplace_back(mark, std::move(emit));
  }

  // addressing.cpp
  bool is_flat(const Reach& reach) const;
  Xbyak::RegExp sum_of(const Address& address, const Xbyak::Reg32& scratch);
  void emit_offset(const Xbyak::Reg32& to, const Reach& reach);
  void emit_linear(Seg seg);
  void emit_check(uint8_t number);
  // The host address of one of the current step's uses. Changes RCX and R10.
  Rm locate(uint8_t use, uint32_t further = 0);
  Rm locate_last(uint32_t further = 0) { return locate(step().use_count - 1, further); }
  Rm operand_rm(Operand operand);
  void load(uint8_t host_reg, const Rm& from, uint32_t size);
  void store(const Rm& to, uint8_t host_reg, uint32_t size);
  void store_constant(const Rm& to, uint32_t value, uint32_t size);
  void set_guest(uint8_t reg, uint8_t host_reg, uint32_t size);
  void add_to(Reg32 reg, uint32_t amount, bool wide);
  void move_stack(uint32_t amount) { add_to(Reg32::esp, amount, context_.has_big_stack()); }

  // data.cpp
  bool emit_arithmetic();
  void emit_native(uint32_t opcode, Operand rm, Operand reg, uint32_t immediate_size = 0);
  void emit_extended(uint32_t opcode, uint8_t extension, uint32_t immediate_size = 0);
  void emit_binary();
  void load_divisor();
  void emit_divide();
  void emit_signed_divide();
  void emit_exchange();
  bool emit_move();
  void change_flags(FlagTable table);
  void emit_string();

  // stack.cpp
  bool emit_stack();
  void emit_push_flags();
  void emit_all_registers();
  void check_load(Seg seg);
  void set_segment(Seg seg, const Xbyak::Reg32& selector);
  void emit_segment_load();

  // control.cpp
  bool emit_control();
  void emit_loop();
  void look_up_target(Mark missing);
  void check_far_target();
  void finish_return(const Instruction& in);
  void push_prediction();
  void emit_indirect();
  void emit_far();
  void emit_return();

  // x87.cpp
  void emit_x87();
  void require_no_x87_error();
  void emit_x87_control_load();
  void record_x87_pointers();

  CodeCache& cache_;
  Routines routines_;

  // Of the unit.
  Unit unit_;
  Context context_;
  bool careful_x87_ = false;
  std::vector<Mark> entry_marks_;
  std::vector<std::pair<Mark, std::function<void()>>> deferred_;
  std::vector<std::pair<Mark, uint32_t>> site_marks_;
  std::vector<std::pair<Mark, uint32_t>> resumptions_;  // With the number of the site.

  // Of the block.
  size_t entry_ = 0;
  uint32_t head_ = 0;  // The EIP of the last entry that is not a copy.
  Plan plan_;
  std::vector<std::optional<Mark>> step_marks_;  // For the steps that a site resumes at.
  bool has_fpu_ = false;
  UnrecordedX87 unrecorded_;

  // Of the step.
  uint8_t step_ = 0;
  std::optional<Mark> slow_;
  // R10 holds the address of this many bytes into this check.
  std::optional<std::pair<uint8_t, uint32_t>> located_;
};

}  // namespace dosx::cpu::jit
