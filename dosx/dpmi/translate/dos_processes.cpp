#include "dosx/dpmi/translate/dos_rules.h"

namespace dosx::dpmi::translate {
namespace {

using namespace cpu::names;

// Of function 4B00h, for a 32-bit client. It has no environment.
struct WideExecBlock {
  struct Pointer {
    FarAddress address;
    uint16_t padding;
  };
  Pointer tail, first_fcb, second_fcb;
};
static_assert(sizeof(WideExecBlock) == 24);

// The segment of the PSP that a register names, remembered so that function 51h gives it back.
std::optional<uint16_t> named_psp(Translation& t, cpu::Reg16 reg) {
  const std::optional<uint16_t> segment = t.segment_of(t.selector(reg));
  if (segment) t.client.psp_selectors[*segment] = t.selector(reg);
  return segment;
}

void pass_psp(Translation& t, cpu::Reg16 reg) {
  const std::optional<uint16_t> segment = named_psp(t, reg);
  if (!segment) return answer(t, dos::Error::invalid_block);
  t.point(reg, {.offset = *segment});
}

RealPtr copy_environment(Translation& t, Selector selector) {
  const Linear start = t.address({0, selector});
  uint32_t size = 2;
  while (size < t.room() && t.machine.memory.read<uint16_t>(start + (size - 2)) != 0) ++size;
  return t.copy_in(start, size);
}

// A null pointer stands for an empty structure.
RealPtr copy_argument(Translation& t, FarAddress pointer, uint32_t size) {
  const RealPtr buffer = t.lend(sizeof(dos::CommandTail));
  t.machine.memory.fill(buffer.linear(), sizeof(dos::CommandTail), 0);
  if (t.host.descriptors.is_present(pointer.selector)) {
    t.machine.memory.copy(buffer.linear(), t.address(pointer), size);
  }
  return buffer;
}

RealPtr copy_tail(Translation& t, FarAddress tail) {
  uint32_t size = 0;
  if (t.host.descriptors.is_present(tail.selector)) {
    size = t.machine.memory.read<uint8_t>(t.address(tail)) + 2U;
  }
  return copy_argument(t, tail, std::min<uint32_t>(size, sizeof(dos::CommandTail)));
}

}  // namespace

// Windows ends each task this way, and goes on running.
void end_task(Translation& t) {
  t.name(0x21, 0x00, "end task");
  t.done();
  dos::Kernel& dos = t.host.dos;
  const uint16_t psp = dos.current_psp();
  if (psp == t.client.psp) return t.host.clients.exit(t.client, 0);
  const uint16_t parent =
      memory::Ref<dos::Psp>(t.machine.memory, RealPtr::at(psp)).get(&dos::Psp::parent);
  dos.close_files(psp);
  t.client.psp_selectors.erase(psp);
  // DOS leaves a segment in that field, and Windows puts a selector there.
  dos.set_current_psp(t.client.psp_selectors.contains(parent)
                          ? parent
                          : t.segment_of({parent}).value_or(t.client.psp));
}

void create_psp(Translation& t) { pass_psp(t, dx); }
void set_psp(Translation& t) { pass_psp(t, bx); }

void get_psp(Translation& t) {
  t.done();
  const uint16_t psp = t.host.dos.current_psp();
  const auto known = t.client.psp_selectors.find(psp);
  if (known != t.client.psp_selectors.end() && t.segment_of(known->second) == psp) {
    return t.set(bx, known->second.value);
  }
  static_cast<void>(t.give(bx, t.host.descriptors.for_segment(t.client, psp)));
}

void execute(Translation& t) {
  if (t.get(al) != 0) {
    t.machine.log.missing("loading without running (INT 21h function 4Bh) from protected mode");
    return answer(t, dos::Error::invalid_function);
  }
  memory::AddressSpace& memory = t.machine.memory;
  WideExecBlock given{};
  Selector environment;
  if (t.client.is_32_bit()) {
    given = memory.read<WideExecBlock>(t.address(es, bx));
  } else {
    const memory::Ref<dos::ExecBlock> block(memory, t.address(es, bx));
    const auto widen = [&](RealPtr dos::ExecBlock::*field) {
      const RealPtr pointer = block.get(field);
      return WideExecBlock::Pointer{{pointer.offset, {pointer.segment}}};
    };
    given = {widen(&dos::ExecBlock::tail), widen(&dos::ExecBlock::first_fcb),
             widen(&dos::ExecBlock::second_fcb)};
    environment = {block.get(&dos::ExecBlock::environment)};
  }
  // DOS would take the selector in the PSP for a segment, so it is always given an environment.
  if (environment.is_null()) {
    environment = {memory::Ref<dos::Psp>(memory, RealPtr::at(t.host.dos.current_psp()))
                       .get(&dos::Psp::environment)};
  }
  dos::ExecBlock block{
      .tail = copy_tail(t, given.tail.address),
      .first_fcb = copy_argument(t, given.first_fcb.address, sizeof(dos::FcbHead)),
      .second_fcb = copy_argument(t, given.second_fcb.address, sizeof(dos::FcbHead))};
  if (const std::optional<uint16_t> segment = t.segment_of(environment)) {
    block.environment = *segment;
  } else if (t.host.descriptors.is_present(environment)) {
    block.environment =
        low_word(copy_environment(t, environment).linear().value / dos::paragraph_size);
  }
  const RealPtr parameters = t.lend(sizeof(block));
  memory.write(parameters.linear(), block);
  t.text_in(ds, dx);
  t.point(bx, parameters);
  // The child may have changed any register.
  t.send([&machine = t.machine](const Context& returned) {
    const bool failed = returned.registers.test(cpu::flag::carry);
    if (failed) machine.cpu.registers().set(ax, returned.registers.get(ax));
    machine.cpu.registers().set_flags(cpu::flag::carry, failed);
  });
}

}  // namespace dosx::dpmi::translate
