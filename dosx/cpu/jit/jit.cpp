#include "dosx/cpu/jit/jit.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "dosx/cpu/interpreter/interpreter.h"
#include "dosx/cpu/jit/region.h"
#include "dosx/cpu/jit/translator.h"
#include "dosx/cpu/x87_forms.h"

namespace dosx::cpu::jit {
namespace {

// Translating a block costs about as much as interpreting it this often.
constexpr uint32_t hot_runs = 100;
// A block joins the unit of a hot neighbour once it has run this fraction as often.
constexpr uint32_t warm_fraction = 16;
// Code that keeps being overwritten must get up to this many times hotter.
constexpr uint32_t max_patience = 256;
// Code that lasts this long, as a program that is loaded over another does, repays its translation.
constexpr uint64_t calm_instructions = 50'000;

constexpr uint32_t partial_patience = 13;

Frame& make_frame(platform::Reservation& pages, uint8_t* home) {
  pages.prepare(0, sizeof(Frame));
  // Constructing it would touch every page.
  Frame& frame = *reinterpret_cast<Frame*>(pages.data());
  frame.home = home;
  for (uint32_t byte = 0; byte < 0x100; ++byte) {
    const uint32_t flags = byte << 8;
    const auto set = [&](FlagTable table, uint32_t value) {
      frame.flag_tables[index_of(table)][byte] = low_byte(value >> 8);
    };
    set(FlagTable::cld, flags & ~flag::direction);
    set(FlagTable::std, flags | flag::direction);
    set(FlagTable::cli, flags & ~flag::interrupt);
    set(FlagTable::sti, flags | flag::interrupt);
    set(FlagTable::direction, (flags & flag::direction) != 0 ? 0xFF00 : 0x0100);
  }
  return frame;
}

std::optional<Seg> loaded_segment(const Instruction& in) {
  if (in.op == Op::load_segment || in.op == Op::pop_segment) return static_cast<Seg>(in.target.reg);
  if (in.op == Op::load_pointer) return static_cast<Seg>(in.third.reg);
  if (in.op >= Op::jmp_far && in.op <= Op::ret_far) return Seg::cs;
  return {};
}

void record_x87_pointers(Processor& cpu, const Site& site) {
  if (!site.x87.step) return;
  const std::vector<Instruction>& instructions = site.block->instructions;
  Fpu::Pointers& last = cpu.fpu.last;
  last.code_offset = site.eip;
  for (size_t i = *site.x87.step; i < site.first; ++i) last.code_offset -= instructions[i].length;
  last.code_selector = cpu.segment(Seg::cs).selector;
  last.opcode = x87_opcode(instructions[*site.x87.step]);
  if (site.x87.data_segment) last.data_selector = cpu.segment(*site.x87.data_segment).selector;
}

}  // namespace

Jit::Jit(Processor& cpu, BlockCache& blocks, bool eager)
    : cpu_(cpu),
      blocks_(blocks),
      threshold_(eager ? 0 : hot_runs),
      frame_memory_(sizeof(Frame)),
      buffer_(CodeCache::max_unit_size),
      frame_(make_frame(frame_memory_, cpu.memory.home())),
      open_(cpu.memory, frame_, eager ? 1 : partial_patience),
      contexts_(cpu, frame_),
      cache_(frame_) {
  if (!__builtin_cpu_supports("bmi2")) throw std::runtime_error("the JIT needs a CPU with BMI2");
  buffer_.prepare(0, CodeCache::max_unit_size);
  translator_ = std::make_unique<Translator>(cpu, frame_, cache_,
                                             std::span(buffer_.data(), CodeCache::max_unit_size));
  const SlowPath slow_path = [](void* owner) noexcept -> const uint8_t* {
    Jit& jit = *static_cast<Jit*>(owner);
    // No exception can pass through generated code.
    try {
      return jit.interpret_site();
    } catch (...) {
      jit.failure_ = std::current_exception();
      return nullptr;
    }
  };
  const uint8_t* enter = cache_.at(translator_->add_routines(slow_path, this).enter);
  enter_ = std::bit_cast<void (*)()>(enter);
}

Jit::~Jit() = default;

void Jit::retire(Block& block, uint64_t now) {
  Rewrites& rewrites = rewrites_[block.start.page()];
  if (const uint64_t calm = now - std::exchange(rewrites.last, now); calm != 0) {
    const uint64_t factor = calm < calm_instructions
                                ? 2 * rewrites.patience
                                : rewrites.patience * calm_instructions / 2 / calm;
    rewrites.patience = static_cast<uint32_t>(std::clamp<uint64_t>(factor, 1, max_patience));
  }
  cache_.drop_units_of(block);
}

uint16_t Jit::state_bits() const {
  const Segment& stack = cpu_.segment(Seg::ss);
  if (!stack.big) return 0;
  const Segment& data = cpu_.segment(Seg::ds);
  const bool flat = cpu_.segment(Seg::cs).big && data.base == stack.base &&
                    data.bias == stack.bias &&
                    stack.bias[index_of(Access::write)] != Segment::all_offsets;
  return Context::big_stack_bit | (flat ? Context::flat_bit : 0);
}

bool Jit::is_worth_translating(const Block& block) const {
  const auto rewrites = rewrites_.find(block.start.page());
  const uint32_t patience = rewrites == rewrites_.end() ? 1 : rewrites->second.patience;
  return block.runs > threshold_ * patience;
}

bool Jit::run(Block& block) {
  // Checking for x87 exceptions is slow, so it starts only when a guest first unmasks one.
  const bool unmasked = !careful_x87_ && !cpu_.fpu.masks_all();
  if (unmasked || contexts_.is_full() || cache_.is_full()) [[unlikely]] {
    careful_x87_ |= unmasked;
    cache_.clear();
    contexts_.clear();
  }
  const uint32_t eip = cpu_.regs.eip;
  context_ = contexts_.of_code(cpu_.segment(Seg::cs), uint64_t{eip} + block.size);
  context_.number |= state_bits();
  const uint8_t* code = cache_.find(context_.number, eip);
  if (code == nullptr) {
    if (!block.units.empty()) ++block.runs;
    if (!is_worth_translating(block)) return false;
    translator_->add_unit(
        form_unit(block, eip, {blocks_, cache_, context_, threshold_ / warm_fraction}), context_,
        careful_x87_);
    code = cache_.find(context_.number, eip);
  }
  cache_.commit();
  contexts_.check_tables();

  frame_.entry = code;
  frame_.memory = frame_.home;
  if (context_.is_flat()) {
    const Segment& stack = cpu_.segment(Seg::ss);
    open_.set_flat_segment(stack.base, stack.extent);
    frame_.memory += stack.base;
  }
  const int64_t held_back = std::max<int64_t>(cpu_.budget - max_slice, 0);
  frame_.budget_bias = (int64_t{1} << 32) - 1 - held_back;
  enter_();
  if (failure_) [[unlikely]]
    std::rethrow_exception(std::exchange(failure_, nullptr));
  return true;
}

// Makes the check that failed pass next time, if it can.
void Jit::learn_from(const Site& site) {
  if (site.space == Space::linear || open_.suits_flat_map(frame_.missed)) {
    open_.open(site.space, site.access, frame_.missed);
  } else if (!cpu_.exit && ++site.block->flat_misses == flat_miss_limit) {
    cache_.drop_units_of(*site.block);
    cpu_.leave_block = true;
  }
}

const uint8_t* Jit::interpret_site() {
  const Site& site = cache_.sites()[frame_.site];
  const std::span rest = std::span(site.block->instructions).subspan(site.first);
  // The whole block has been charged already.
  cpu_.budget += std::ssize(rest);
  cpu_.regs.eip = site.eip;
  record_x87_pointers(cpu_, site);
  bool loaded_segments = false;
  for (const Instruction& instruction : rest.first(site.count)) {
    interpret(cpu_, {&instruction, 1});
    if (const auto seg = loaded_segment(instruction); seg && !cpu_.exit) {
      contexts_.learn_load(*seg);
      loaded_segments = true;
    }
    if (cpu_.leave_block) break;
  }
  if (site.has_check) learn_from(site);
  if (site.resume == 0 || cpu_.leave_block || !(careful_x87_ || cpu_.fpu.masks_all()))
    return nullptr;
  if (loaded_segments && (state_bits() != (context_.number & Context::state_bits) ||
                          (context_.is_flat() && !open_.is_flat_segment(cpu_.segment(Seg::ss))))) {
    return nullptr;
  }
  cpu_.budget -= std::ssize(rest) - site.count;
  return cache_.at(site.resume);
}

}  // namespace dosx::cpu::jit
