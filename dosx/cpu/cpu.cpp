#include "dosx/cpu/cpu.h"

#include <algorithm>
#include <stdexcept>

#include "dosx/cpu/block_cache.h"
#include "dosx/cpu/interpreter/interpreter.h"
#include "dosx/cpu/jit/jit.h"
#include "dosx/cpu/processor.h"

namespace dosx::cpu {

Fault to_fault(const memory::PageFault& page_fault) {
  constexpr uint32_t user_mode = 4;
  return {Exception::page_fault,
          (page_fault.present ? 1U : 0U) | (page_fault.write ? 2U : 0U) | user_mode,
          page_fault.present ? "write to a read-only page" : "the page is not present",
          page_fault.address.value};
}

struct Cpu::Parts final : memory::CodeObserver {
  Parts(memory::AddressSpace& memory, PortBus& ports, Core core)
      : cpu(memory, ports),
        blocks(memory, [this](Block& block) { jit->retire(block, instructions()); }) {
    if (core != Core::interpreter) {
      try {
        jit = std::make_unique<jit::Jit>(cpu, blocks, core == Core::eager_jit);
      } catch (const std::runtime_error&) {
        if (core != Core::automatic) throw;
      }
    }
    memory.set_code_observer(this);
  }
  ~Parts() override { cpu.memory.set_code_observer(nullptr); }

  uint64_t instructions() const { return granted - static_cast<uint64_t>(cpu.budget); }

  void code_changed(Linear start, uint32_t size) override {
    blocks.forget(start, size);
    if (jit) jit->bytes_changed(start, size);
    cpu.leave_block = true;
  }
  void access_changed(uint32_t page) override {
    if (jit) jit->access_changed(page);
  }

  void run() {
    while (!cpu.exit && cpu.budget > 0 && !(cpu.interrupt_requested && cpu.accepts_interrupt())) {
      const Segment& code = cpu.segment(Seg::cs);
      const bool plain = !cpu.is_stepping() && cpu.shadow == Shadow::none;
      Block* block =
          cpu.regs.eip < code.extent ? blocks.find({code.base + cpu.regs.eip}, code.big) : nullptr;
      if (block == nullptr || uint64_t{cpu.regs.eip} + block->size > code.extent) {
        step(cpu, nullptr);
      } else if (!plain) {
        step(cpu, block->instructions.data());
      } else if (!jit || !jit->try_run(*block)) {
        interpret(cpu, block->instructions);
      }
    }
  }

  Processor cpu;
  BlockCache blocks;
  std::unique_ptr<jit::Jit> jit;
  uint64_t granted = 0;  // The sum of all budgets, less what earlier runs left over.
};

Cpu::Cpu(memory::AddressSpace& memory, PortBus& ports, Core core)
    : parts_(std::make_unique<Parts>(memory, ports, core)) {}

Cpu::~Cpu() = default;

Exit Cpu::run(uint32_t budget) {
  Processor& cpu = parts_->cpu;
  parts_->granted = instructions() + budget;
  cpu.budget = budget;
  cpu.exit.reset();
  parts_->run();
  cpu.fpu.give_back();
  return cpu.exit.value_or(Exit{});
}

uint64_t Cpu::instructions() const { return parts_->instructions(); }

void Cpu::request_interrupt(bool high) {
  parts_->cpu.interrupt_requested = high;
  parts_->cpu.leave_block |= high;
}

bool Cpu::accepts_interrupt() const { return parts_->cpu.accepts_interrupt(); }

Registers& Cpu::registers() { return parts_->cpu.regs; }

void Cpu::load_flags(uint32_t value, Width width) {
  parts_->cpu.load_flags(value, static_cast<uint32_t>(width));
}

Mode Cpu::mode() const { return parts_->cpu.mode; }

void Cpu::set_mode(Mode mode, uint8_t ring) {
  Processor& cpu = parts_->cpu;
  cpu.mode = mode;
  cpu.ring = cpu.is_real() ? 0 : ring;
  if (!cpu.is_real()) cpu.regs.eflags |= flag::iopl;
}

void Cpu::set_tables(DescriptorTable gdt, DescriptorTable ldt) {
  parts_->cpu.gdt = gdt;
  parts_->cpu.ldt = ldt;
}

uint16_t Cpu::segment(Seg seg) const { return parts_->cpu.segment(seg).selector; }

void Cpu::load_segment(Seg seg, uint16_t value) { parts_->cpu.load_segment(seg, value); }

void Cpu::jump_far(uint16_t segment, uint32_t offset) { parts_->cpu.jump_far(segment, offset); }

bool Cpu::is_big(Seg seg) const { return parts_->cpu.segment(seg).big; }

Linear Cpu::translate(Seg seg, uint32_t offset, uint32_t size, Access access) const {
  return parts_->cpu.translate(seg, offset, size, access);
}

std::optional<Descriptor> Cpu::descriptor(Selector selector) const {
  return parts_->cpu.descriptor(selector);
}

void Cpu::push(uint32_t value, Width width) {
  Stack stack(parts_->cpu);
  stack.push(value, static_cast<uint32_t>(width));
  stack.commit();
}

uint32_t Cpu::pop(Width width) {
  Stack stack(parts_->cpu);
  const uint32_t value = stack.pop(static_cast<uint32_t>(width));
  stack.commit();
  return value;
}

void Cpu::set_fpu_emulation(bool emulated) {
  parts_->cpu.fpu_switches = emulated ? cr0::emulate_fpu : cr0::monitor_fpu;
}

void Cpu::reset_fpu() { parts_->cpu.fpu = {}; }
const FpuImage& Cpu::fpu_image() const { return parts_->cpu.fpu.image; }

void Cpu::set_watchpoint(uint8_t index, std::optional<Watchpoint> watchpoint) {
  Processor& cpu = parts_->cpu;
  cpu.watchpoints.at(index) = watchpoint;
  cpu.has_watchpoints =
      std::ranges::any_of(cpu.watchpoints, [](const auto& watch) { return watch.has_value(); });
}

}  // namespace dosx::cpu
