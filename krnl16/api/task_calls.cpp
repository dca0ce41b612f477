#include <fmt/core.h>

#include "krnl16/api/exports.h"
#include "krnl16/kernel.h"
#include "krnl16/local_heap.h"

namespace dosx::krnl16::api {
namespace {

using namespace cpu::names;

struct CatchBuffer {
  abi::Far resume;
  uint16_t sp, bp, si, di, ds, unused, ss;
};
static_assert(sizeof(CatchBuffer) == 18);

// The first call of every program. Its results are WinMain's arguments.
void init_task(Kernel& kernel) {
  // What Windows keeps free below the stack for its own calls.
  constexpr uint16_t stack_margin = 150;
  const Task& task = kernel.tasks.current();
  const ne::Header& header = task.module->file.header;
  cpu::Registers& registers = kernel.registers();
  const uint16_t bottom = registers.get(sp) + sizeof(abi::Far);
  const uint16_t top =
      low_word(uint32_t{bottom} - std::min(bottom, header.stack_size) + stack_margin);
  if (header.automatic_data != 0) {
    const Selector data = selector_of(task.instance);
    kernel.at({offsetof(InstanceData, stack_top), data}).store(std::array{top, bottom, bottom});
    if (header.heap_size != 0)
      LocalHeap(kernel.machine, kernel.heap, data).create(0, header.heap_size);
  }
  const abi::Bytes count = kernel.at({offsetof(dos::Psp, tail), task.psp});
  const std::string tail = (count + 1).read(std::min<uint8_t>(count.load<uint8_t>(), 126));
  (count + 1).put_text(tail);
  const size_t blanks = std::min(tail.find_first_not_of(" \t"), tail.size());
  kernel.machine.cpu.load_segment(es, task.psp.value);
  registers.set(ax, task.psp.value);
  registers.set(bx, static_cast<uint16_t>(count.address().offset + 1 + blanks));
  registers.set(cx, top);
  registers.set(dx, task.show);
  registers.set(si, word_of(task.previous_instance));
  registers.set(di, word_of(task.instance));
}

uint16_t catch_here(Kernel& kernel, abi::Frame& frame, abi::FarPtr<CatchBuffer> buffer) {
  const cpu::Registers& registers = kernel.registers();
  buffer.set({.resume = frame.return_address(),
              .sp = static_cast<uint16_t>(registers.get(sp) + 2 * sizeof(abi::Far)),
              .bp = registers.get(bp),
              .si = registers.get(si),
              .di = registers.get(di),
              .ds = kernel.data_segment().value,
              .ss = kernel.machine.cpu.segment(ss)});
  return 0;
}

void throw_back(Kernel& kernel, abi::FarPtr<CatchBuffer> buffer, uint16_t result) {
  const CatchBuffer caught = buffer.get();
  dpmi::Context context = kernel.host.modes.capture();
  context.set_code(caught.resume.wide());
  context.set_stack(FarAddress{caught.sp, {caught.ss}});
  context[ds] = caught.ds;
  context.registers.set(bp, caught.bp);
  context.registers.set(si, caught.si);
  context.registers.set(di, caught.di);
  context.registers.set(ax, result);
  kernel.host.modes.enter_protected(kernel.client, context);
  kernel.bridge.unwind_abandoned();
}

void post_event(Kernel& kernel, Handle handle) {
  Task* task = handle == Handle::none ? &kernel.tasks.current() : kernel.tasks.find(handle);
  if (task != nullptr) Tasks::post_event(*task);
}

}  // namespace

Exports task_exports() {
  return {
      far_pascal(1, "FatalExit",
                 [](Kernel& k, uint16_t code) {
                   k.tasks.fail(fmt::format("gave up with code {:04X}h", code));
                 }),
      far_pascal(2, "ExitKernel",
                 [](Kernel& k, uint16_t code) { k.tasks.quit_all(low_byte(code)); }),
      far_pascal(29, "Yield", [](Kernel& k) { k.tasks.yield(); }),
      far_pascal(30, "WaitEvent",
                 [](Kernel& k, Handle) -> int16_t { return k.tasks.wait_event() ? -1 : 0; }),
      far_pascal(31, "PostEvent", post_event),
      far_pascal(33, "LockCurrentTask",
                 [](Kernel& k, bool locks) {
                   return k.tasks.locked = locks ? k.tasks.current().handle : Handle::none;
                 }),
      far_pascal(36, "GetCurrentTask", [](Kernel& k) { return k.tasks.current().handle; }),
      far_pascal(37, "GetCurrentPDB",
                 [](Kernel& k) {
                   return make_dword(k.client.psp_selector.value, k.tasks.current().psp.value);
                 }),
      far_pascal(55, "Catch", catch_here),
      far_pascal(56, "Throw", throw_back),
      far_pascal(91, "InitTask", init_task),
      far_pascal(107, "SetErrorMode",
                 [](Kernel& k, uint16_t mode) {
                   return std::exchange(k.tasks.current().error_mode, mode);
                 }),
      far_pascal(117, "OldYield", [](Kernel& k) { k.tasks.yield(); }),
      far_pascal(122, "IsTaskLocked", [](Kernel& k) { return k.tasks.locked; }),
      far_pascal(131, "GetDOSEnvironment",
                 [](Kernel& k) {
                   return abi::Far{0, k.tasks.current().environment};
                 }),
      far_pascal(137, "FatalAppExit",
                 [](Kernel& k, uint16_t, abi::Text text) {
                   k.tasks.fail("gave up: " + pc::quoted(text.or_empty()));
                 }),
      far_pascal(150, "DirectedYield", [](Kernel& k, Handle task) { k.tasks.yield(task); }),
      far_pascal(152, "GetNumTasks",
                 [](Kernel& k) { return static_cast<uint16_t>(k.tasks.count()); }),
      far_pascal(155, "GetTaskDS",
                 [](Kernel& k) { return selector_of(k.tasks.current().instance); }),
      // DOS programs run within their caller's task.
      far_pascal(158, "IsWinOldApTask", [](Handle) { return false; }),
      far_pascal(320, "IsTask",
                 [](Kernel& k, Handle task) { return k.tasks.find(task) != nullptr; }),
  };
}

}  // namespace dosx::krnl16::api
