// Memory blocks, PSPs, and the starting and ending of programs.

#include "dosx/dos/services/service.h"
#include "dosx/memory/layout.h"

namespace dosx::dos::services {
namespace {

Status report_arena(Call& call, const Arena::Failure& failure) {
  if (failure.error == Error::not_enough_memory) call.set(bx, failure.largest);
  return failure.error;
}

Status allocate_memory(System& dos, Call& call) {
  const auto block = dos.arena.allocate(call.get(bx), dos.data.current_psp());
  if (!block) return report_arena(call, block.error());
  call.set(ax, *block);
  return {};
}

Status resize_memory(System& dos, Call& call) {
  const uint16_t block = call.get(es);
  if (const auto done = dos.arena.resize(block, call.get(bx)); !done)
    return report_arena(call, done.error());
  dos.arena.mcb(block).set(&Mcb::owner, dos.data.current_psp());
  call.set(ax, block);
  return {};
}

Result<Processes::Child> load_child(System& dos, Call& call) {
  dos.machine.note_work();
  const auto program = dos.processes.read_program(path_at(call));
  if (!program) return program.error();
  const auto block = dos.memory.read<ExecBlock>(call.real_pointer(es, bx).linear());
  const uint16_t own = dos.data.psp(dos.data.current_psp()).get(&Psp::environment);
  auto environment =
      Environment::read(dos.memory, block.environment != 0 ? block.environment : own);
  if (!environment) return environment.error();
  const Bequest bequest{std::move(*environment), dos.memory.read<CommandTail>(block.tail.linear()),
                        dos.memory.read<FcbHead>(block.first_fcb.linear()),
                        dos.memory.read<FcbHead>(block.second_fcb.linear())};
  call.note_text(
      {bequest.tail.text.data(), std::min<size_t>(bequest.tail.length, bequest.tail.text.size())});
  return dos.processes.load(*program, bequest);
}

Status load_for_debugger(System& dos, Call& call) {
  const memory::Ref<ExecBlock> block(dos.memory, call.real_pointer(es, bx));
  return then(load_child(dos, call), [&](const Processes::Child& child) {
    const auto top = RealPtr::at(child.stack.segment, child.stack.offset - 2);
    dos.memory.write(top.linear(), child.drive_validity);
    block.set(&ExecBlock::stack, top);
    block.set(&ExecBlock::entry, child.entry);
  });
}

Status load_overlay(System& dos, Call& call) {
  struct OverlayBlock {
    uint16_t segment;
    uint16_t relocation;
  };
  return then(dos.processes.read_program(path_at(call)), [&](const Program& program) -> Status {
    const auto block = dos.memory.read<OverlayBlock>(call.real_pointer(es, bx).linear());
    const Linear end =
        RealPtr::at(block.segment).linear() + static_cast<uint32_t>(program.image.bytes.size());
    if (end.value > memory::layout::host_tables.value) return Error::not_enough_memory;
    program.image.place(dos.memory, block.segment, block.relocation);
    return {};
  });
}

void get_psp(System& dos, Call& call) { call.set(bx, dos.data.current_psp()); }

constexpr auto process_table = std::to_array<Function>({
    {0x00, "end", [](System& dos, Call&) { dos.processes.end(0, Ending::normal); }},
    {0x26, "copy PSP", [](System& dos, Call& call) { dos.processes.copy_psp(call.get(dx)); }},
    {0x31, "stay resident",
     [](System& dos, Call& call) { dos.processes.stay_resident(call.get(al), call.get(dx)); }},
    {0x48, "allocate", Report::carry, allocate_memory},
    {0x49, "free", Report::carry,
     [](System& dos, Call& call) {
       const auto done = dos.arena.free(call.get(es));
       return done ? Status{} : done.error().error;
     }},
    {0x4A, "resize", Report::carry, resize_memory},
    {0x4B00, "run", Report::carry,
     [](System& dos, Call& call) {
       return then(load_child(dos, call),
                   [&](const Processes::Child& child) { dos.processes.enter(child); });
     }},
    {0x4B01, "load", Report::carry, load_for_debugger},
    {0x4B03, "load overlay", Report::carry, load_overlay},
    // It tells DOS of a program that a loader starts itself, for SETVER and the A20 line.
    {0x4B05, "enter execution state", Report::carry,
     [](System&, Call& call) {
       call.set(ax, 0);
       return Status{};
     }},
    {0x4C, "exit",
     [](System& dos, Call& call) { dos.processes.end(call.get(al), Ending::normal); }},
    {0x4D, "get exit code",
     [](System& dos, Call& call) {
       call.set(ax, dos.data.sda.get(&Sda::return_code));
       call.set_carry(false);
       dos.data.sda.set(&Sda::return_code, 0);
     }},
    {0x50, "set PSP",
     [](System& dos, Call& call) { dos.data.sda.set(&Sda::current_psp, call.get(bx)); }},
    {0x51, "get PSP", get_psp},
    {0x55, "create child PSP",
     [](System& dos, Call& call) { dos.processes.create_child_psp(call.get(dx), call.get(si)); }},
    {0x5800, "get strategy", Report::carry,
     [](System& dos, Call& call) {
       call.set(ax, dos.arena.strategy());
       return Status{};
     }},
    {0x5801, "set strategy", Report::carry,
     [](System& dos, Call& call) {
       return dos.arena.set_strategy(call.get(bl)) ? Status{} : Error::invalid_function;
     }},
    {0x5802, "get UMB link", Report::carry,
     [](System&, Call& call) {
       call.set(al, 0);
       return Status{};
     }},
    // There is no upper memory to link.
    {0x5803, "set UMB link", Report::carry,
     [](System&, Call& call) { return call.get(bx) == 0 ? Status{} : Error::invalid_function; }},
    {0x62, "get PSP", get_psp},
});

}  // namespace

std::span<const Function> process_functions() { return process_table; }

}  // namespace dosx::dos::services
