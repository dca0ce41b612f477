// The part of TOOLHELP that applications use, as opposed to debuggers.

#include "krnl16/ansi.h"
#include "krnl16/api/exports.h"
#include "krnl16/kernel.h"

namespace dosx::krnl16::api {
namespace {

using abi::FarPtr;

#pragma pack(push, 1)

struct TaskEntry {
  uint32_t size;
  Handle task, parent, instance, module;
  uint16_t ss, sp;
  std::array<uint16_t, 3> stack_marks;
  uint16_t events, queue;
  std::array<char, 10> name;
  uint16_t psp_offset;
  uint16_t place;  // For TaskNext.
};
static_assert(sizeof(TaskEntry) == 40);

struct ModuleEntry {
  uint32_t size;
  std::array<char, 10> name;
  Handle module;
  uint16_t usage;
  std::array<char, 256> path;
  uint16_t place;
};
static_assert(sizeof(ModuleEntry) == 276);

struct SystemHeaps {
  uint32_t size;
  uint16_t user_free_percent, gdi_free_percent;
  Handle user_segment, gdi_segment;
};
static_assert(sizeof(SystemHeaps) == 12);

#pragma pack(pop)

bool describe_task(Kernel& kernel, const Task* task, const FarPtr<TaskEntry>& to) {
  if (task == nullptr || to.get().size != sizeof(TaskEntry)) return false;
  const Task* parent = kernel.tasks.find(task->parent);
  TaskEntry entry{.size = sizeof(entry),
                  .task = task->handle,
                  .parent = parent != nullptr ? parent->handle : Handle::none,
                  .instance = task->instance,
                  .module = task->module->handle,
                  .ss = selector_of(task->instance).value,
                  .events = task->events,
                  .place = low_word(task->serial)};
  task->module->name.copy(entry.name.data(), entry.name.size() - 1);
  to.set(entry);
  return true;
}

Handle describe_module(const ModulePtr& module, const FarPtr<ModuleEntry>& to) {
  if (!module || to.get().size != sizeof(ModuleEntry)) return Handle::none;
  ModuleEntry entry{
      .size = sizeof(entry), .module = module->handle, .usage = low_word(module->usage)};
  module->name.copy(entry.name.data(), entry.name.size() - 1);
  to_ansi(module->path).copy(entry.path.data(), entry.path.size() - 1);
  to.set(entry);
  return module->handle;
}

bool refuse_observer(Kernel& kernel) {
  kernel.machine.log.missing("watching tasks through TOOLHELP");
  return false;
}

}  // namespace

Exports tool_help_exports() {
  return {
      far_pascal(50, "GlobalHandleToSel", [](Handle handle) { return selector_of(handle); }),
      far_pascal(61, "ModuleFindName",
                 [](Kernel& k, FarPtr<ModuleEntry> to, abi::Text name) {
                   return describe_module(k.modules.find(to_oem(name.text())), to);
                 }),
      far_pascal(62, "ModuleFindHandle",
                 [](Kernel& k, FarPtr<ModuleEntry> to, Handle module) {
                   return describe_module(k.modules.find(module), to);
                 }),
      far_pascal(63, "TaskFirst",
                 [](Kernel& k, FarPtr<TaskEntry> to) {
                   return describe_task(k, k.tasks.next_after(0), to);
                 }),
      far_pascal(64, "TaskNext",
                 [](Kernel& k, FarPtr<TaskEntry> to) {
                   return describe_task(k, k.tasks.next_after(to.get().place), to);
                 }),
      far_pascal(65, "TaskFindHandle",
                 [](Kernel& k, FarPtr<TaskEntry> to, Handle task) {
                   return describe_task(k, k.tasks.find(task), to);
                 }),
      far_pascal(71, "SystemHeapInfo",
                 [](FarPtr<SystemHeaps> to) {
                   if (to.get().size != sizeof(SystemHeaps)) return false;
                   to.set({sizeof(SystemHeaps), free_resources_percent, free_resources_percent});
                   return true;
                 }),
      far_pascal(73, "NotifyRegister",
                 [](Kernel& k, Handle, abi::Far, uint16_t) { return refuse_observer(k); }),
      far_pascal(74, "NotifyUnRegister", [](Handle) { return false; }),
      far_pascal(75, "InterruptRegister",
                 [](Kernel& k, Handle, abi::Far) { return refuse_observer(k); }),
      far_pascal(76, "InterruptUnRegister", [](Handle) { return false; }),
  };
}

}  // namespace dosx::krnl16::api
