#include "dosx/dpmi/translate/translation.h"

namespace dosx::dpmi::translate {
namespace {

constexpr uint32_t transfer_size = 0x10000;

// INT 25h and 26h return with the caller's flags still on the stack.
void keep_flags_on_stack(Translation& translation) {
  translation.then([flags = translation.real.registers.eflags](Call& call, const Context&) {
    call.machine.cpu.push(flags, call.client.width);
  });
}

Rule rule_for(uint8_t vector, const cpu::Registers& registers) {
  switch (vector) {
    case 0x10: return video_rule(registers);
    case 0x15: return system_rule(registers);
    case 0x21: return dos_rule(registers);
    case 0x25:
    case 0x26: return keep_flags_on_stack;
    case 0x33: return mouse_rule(registers);
    default: return nullptr;
  }
}

}  // namespace

bool serve(Host& host, Client& client, uint8_t vector) {
  const Rule rule = rule_for(vector, host.machine.cpu.registers());
  if (rule == nullptr) return false;
  Translation translation(host, client, vector);
  rule(translation);
  translation.send();
  return true;
}

Rule find_rule(std::span<const Binding> table, uint16_t ax) {
  for (const Binding& binding : table) {
    if (binding.function == (binding.function > 0xFF ? ax : high_byte(ax))) return binding.rule;
  }
  return nullptr;
}

Translation::Translation(Host& called, Client& caller, uint8_t vector)
    : Call(called, caller),
      real(called.real_calls.reflected_context(called.machine.vector(vector))),
      lent_(called.real_calls.transfer_used()) {}

std::optional<uint16_t> Translation::segment_of(Selector selector) {
  const std::optional<cpu::Descriptor> descriptor = machine.cpu.descriptor(selector);
  if (!descriptor || !descriptor->has(cpu::rights::segment)) return std::nullopt;
  const Linear base = descriptor->base();
  if (base >= memory::layout::high_memory_area || base.value % dos::paragraph_size != 0) {
    return std::nullopt;
  }
  return low_word(base.value / dos::paragraph_size);
}

uint32_t Translation::room() const { return (transfer_size - lent_) / 2; }

RealPtr Translation::lend(uint32_t size) {
  if (size >= transfer_size - lent_) {
    throw cpu::Fault{cpu::Exception::general_protection, 0,
                     "a buffer is too large to be passed to real mode"};
  }
  const RealPtr buffer = RealPtr::at(transfer_segment, low_word(lent_));
  lent_ += dos::paragraphs_for(size) * dos::paragraph_size;
  return buffer;
}

RealPtr Translation::copy_in(Linear source, uint32_t size) {
  const RealPtr buffer = lend(size);
  machine.memory.copy(buffer.linear(), source, size);
  return buffer;
}

RealPtr Translation::copy_in_and_out(Linear source, uint32_t size) {
  const RealPtr buffer = copy_in(source, size);
  results_.copies.push_back({source, buffer, size, false});
  return buffer;
}

void Translation::point(cpu::Reg16 reg, RealPtr buffer) {
  real.registers.set(reg, buffer.offset);
  results_.kept_registers |= low_byte(1U << static_cast<uint8_t>(reg));
}

void Translation::text_in(cpu::Seg seg, cpu::Reg16 reg, char terminator) {
  const std::string text = machine.memory.read_string(address(seg, reg), room(), terminator);
  const RealPtr buffer = lend(static_cast<uint32_t>(text.size()) + 2);
  machine.memory.write_string(buffer.linear(), text + terminator);
  point(reg, buffer);
}

void Translation::text_out(cpu::Seg seg, cpu::Reg16 reg, uint32_t size) {
  const RealPtr buffer = lend(size);
  machine.memory.write<char>(buffer.linear(), '\0');
  results_.copies.push_back({address(seg, reg), buffer, size, true});
  point(reg, buffer);
}

void Translation::returns_pointer(cpu::Seg seg, cpu::Reg16 reg, bool (*only_if)(const Context&)) {
  then([=](Call& call, const Context& returned) {
    if (only_if != nullptr && !only_if(returned)) return;
    const auto selector = call.host.descriptors.for_segment(call.client, returned[seg]);
    call.set_far_address(seg, reg,
                         {returned.registers.get(reg), selector ? *selector : Selector{}});
  });
}

void Translation::send(RealCalls::Continuation continuation) {
  done_ = true;
  host.real_calls.call({.start = real, .transfer_end = lent_}, std::move(continuation));
}

void Translation::send() {
  if (done_) return;
  send([&host = host, &client = client, results = std::move(results_)](const Context& returned) {
    results.deliver(host, client, returned);
  });
}

void Translation::Results::deliver(Host& host, Client& client, const Context& returned) const {
  memory::AddressSpace& memory = host.machine.memory;
  for (const Copy& copy : copies) {
    if (!copy.is_text) {
      memory.copy(copy.to, copy.from.linear(), copy.size);
    } else if (!returned.registers.test(cpu::flag::carry)) {
      memory.write_string(copy.to, memory.read_string(copy.from.linear(), copy.size - 1));
    }
  }
  Context results = returned;
  for (size_t reg = 0; reg < results.registers.general.size(); ++reg) {
    if ((kept_registers >> reg & 1) != 0) {
      results.registers.general[reg] = host.machine.cpu.registers().general[reg];
    }
  }
  host.real_calls.take_results(results);
  if (!step) return;
  Call call(host, client);
  step(call, returned);
}

}  // namespace dosx::dpmi::translate
