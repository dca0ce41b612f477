// Protection: what may be loaded into a segment register, and what may be reached through one.

#include "dosx/cpu/processor.h"

namespace dosx::cpu {
namespace {

constexpr uint8_t system_type_mask = 0x1F;
constexpr uint8_t call_gate16 = 0x04;
constexpr uint8_t call_gate32 = 0x0C;

[[noreturn, gnu::noinline]] void refuse_selector(
    Selector selector, const char* cause, Exception exception = Exception::general_protection) {
  throw Fault{exception, selector.value & 0xFFFCU, cause, selector.value};
}

void require_present(Selector selector, const Descriptor& descriptor, Exception exception) {
  if (!descriptor.is_present()) refuse_selector(selector, "the segment is not present", exception);
}

}  // namespace

void raise(Exception exception, const char* cause) { throw Fault{exception, 0, cause}; }

Segment Segment::described(Selector selector, const Descriptor& descriptor) {
  Segment segment = null(selector);
  segment.base = descriptor.base().value;
  segment.big = descriptor.is_big();
  segment.extent = uint64_t{descriptor.limit()} + 1;
  if (descriptor.is_data() || descriptor.has(rights::readable)) segment.traits |= may_read;
  if (descriptor.is_data() && descriptor.has(rights::writable)) segment.traits |= may_write;
  if (descriptor.is_expand_down()) {
    const uint64_t end = uint64_t{segment.pointer_mask()} + 1;
    segment.extent = end - std::min(end, segment.extent);
    segment.traits |= expands_down;
    return segment;
  }
  const auto bias = [&](Access access) {
    return all_offsets - (segment.permits(access) ? segment.extent : 0);
  };
  segment.bias = {bias(Access::read), bias(Access::write)};
  return segment;
}

void Processor::load_flags(uint32_t value, uint32_t size) {
  uint32_t mask = flag::arithmetic | flag::trap | flag::interrupt | flag::direction;
  // As in virtual-8086 mode, IOPL cannot be changed. If it can, DOS/32A does not look for DPMI.
  mask |= flag::nested_task;
  if (size == 4) mask |= flag::resume | flag::alignment_check;
  set_flags(mask, (value & mask) | flag::always_set);
}

void Processor::refuse_access(Seg seg, Access access) const {
  const Segment& loaded = segment(seg);
  const char* cause = "offset beyond the segment limit";
  if (!is_real() && Selector{loaded.selector}.is_null()) {
    cause = "access through a null selector";
  } else if (!loaded.permits(access)) {
    cause = access == Access::write ? "write to a segment that is not writable"
                                    : "read of an execute-only segment";
  }
  throw Fault{seg == Seg::ss ? Exception::stack_fault : Exception::general_protection, 0, cause,
              loaded.selector};
}

void Processor::refuse_target(const Segment& code) {
  throw Fault{Exception::general_protection, 0, "jump beyond the code segment limit",
              code.selector};
}

void Processor::note_access(Linear address, uint32_t size, Access access) {
  for (uint32_t i = 0; i < watchpoints.size(); ++i) {
    const auto& watch = watchpoints[i];
    if (!watch || watch->kind == Watchpoint::Kind::execute) continue;
    if (watch->kind == Watchpoint::Kind::write && access == Access::read) continue;
    if (address - watch->address < watch->size || watch->address - address < size) {
      watchpoints_hit |= low_byte(1U << i);
    }
  }
}

std::optional<Linear> Processor::descriptor_address(Selector selector) const {
  const DescriptorTable& table = selector.is_local() ? ldt : gdt;
  if (selector.is_null() || (selector.value | 7U) > table.limit) return std::nullopt;
  return table.base + (selector.value & ~7U);
}

std::optional<Descriptor> Processor::descriptor(Selector selector) const {
  const auto address = descriptor_address(selector);
  if (!address) return std::nullopt;
  return memory.read<Descriptor>(*address);
}

Descriptor Processor::existing_descriptor(Selector selector) const {
  const auto address = descriptor_address(selector);
  if (!address) {
    refuse_selector(selector, selector.is_null() ? "load of a null selector"
                                                 : "selector beyond its descriptor table");
  }
  return memory.read<Descriptor>(*address);
}

Segment Processor::accept(Selector selector, const Descriptor& descriptor) {
  if (!descriptor.has(rights::accessed)) {
    const Linear entry = (selector.is_local() ? ldt : gdt).base + (selector.value & ~7U);
    memory.write(entry + offsetof(Descriptor, access),
                 low_byte(descriptor.access | rights::accessed));
  }
  return Segment::described(selector, descriptor);
}

Segment Processor::data_segment(Seg seg, uint16_t value) {
  if (is_real()) return Segment::real(value);
  const Selector selector{value};
  if (selector.is_null() && seg != Seg::ss) return Segment::null(selector);
  const Descriptor found = existing_descriptor(selector);
  if (seg == Seg::ss) {
    if (!found.is_data() || !found.has(rights::writable)) {
      refuse_selector(selector, "the stack selector is not of writable data");
    }
    if (selector.rpl() != ring || found.dpl() != ring) {
      refuse_selector(selector, "the stack selector is of another ring");
    }
    require_present(selector, found, Exception::stack_fault);
    return accept(selector, found);
  }
  if (!found.is_data() && !(found.is_code() && found.has(rights::readable))) {
    refuse_selector(selector, "the selector is not of a readable segment");
  }
  const bool conforms = found.is_code() && found.has(rights::conforming);
  if (!conforms && found.dpl() < std::max(ring, selector.rpl())) {
    refuse_selector(selector, "the segment is of a more privileged ring");
  }
  require_present(selector, found, Exception::segment_not_present);
  return accept(selector, found);
}

FarTarget Processor::code_target(uint16_t value, uint32_t offset, Transfer transfer) {
  Segment code = Segment::real(value);
  if (!is_real()) {
    const Selector selector{value};
    const Descriptor found = existing_descriptor(selector);
    const uint8_t type = found.access & system_type_mask;
    if (transfer == Transfer::jump && (type == call_gate16 || type == call_gate32)) {
      return gate_target(selector, found);
    }
    if (!found.is_code()) refuse_selector(selector, "the selector is not of a code segment");
    const bool conforms = found.has(rights::conforming);
    const bool right_dpl = conforms ? found.dpl() <= ring : found.dpl() == ring;
    const bool right_rpl = transfer == Transfer::back
                               ? selector.rpl() == ring
                               : transfer != Transfer::jump || conforms || selector.rpl() <= ring;
    if (!right_dpl || !right_rpl) refuse_selector(selector, "the code is of another ring");
    require_present(selector, found, Exception::segment_not_present);
    if (offset > found.limit()) refuse_target(Segment::null(selector));
    code = accept({low_word((value & ~3U) | ring)}, found);
  }
  if (offset >= code.extent) refuse_target(code);
  return {code, offset};
}

// Flattened, these two store straight into the register. Every mode switch makes six such loads.
[[gnu::flatten]] void Processor::load_segment(Seg seg, uint16_t value) {
  // Copied whole, it is built in memory, and the wide read waits for the narrow writes.
  const auto [bias, extent, base, selector, big, traits] = data_segment(seg, value);
  segment(seg) = {{bias[0], bias[1]}, extent, base, selector, big, traits};
}

[[gnu::flatten]] void Processor::jump_far(uint16_t value, uint32_t offset) {
  enter(code_target(value, offset, Transfer::jump));
}

[[gnu::noinline]] FarTarget Processor::gate_target(Selector selector, const Descriptor& gate) {
  if (gate.dpl() < std::max(ring, selector.rpl())) {
    refuse_selector(selector, "the call gate is of a more privileged ring");
  }
  require_present(selector, gate, Exception::segment_not_present);
  // A gate keeps its selector and offset where a segment has its base and limit.
  const bool wide = (gate.access & system_type_mask) == call_gate32;
  const uint16_t high = wide ? make_word(gate.base_high, gate.extended) : 0;
  FarTarget target =
      code_target(gate.base_low, make_dword(high, gate.limit_low), Transfer::through_gate);
  target.gate_size = wide ? 4 : 2;
  return target;
}

}  // namespace dosx::cpu
