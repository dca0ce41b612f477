// How a task is made, entered and taken apart.

#include "dosx/dos/processes.h"
#include "dosx/platform/code_page.h"
#include "krnl16/kernel.h"
#include "krnl16/task_block.h"

namespace dosx::krnl16 {
namespace {

using namespace cpu::names;

constexpr size_t most_tasks = 128;

// Every instance would share those, so Windows allows only one.
bool has_other_writable_data(const NeFile& file) {
  for (size_t i = 0; i < file.segments.size(); ++i) {
    const ne::Segment& segment = file.segments[i];
    if (segment.has(ne::Segment::data) && !segment.has(ne::Segment::read_only) &&
        i + 1 != file.header.automatic_data) {
      return true;
    }
  }
  return false;
}

std::string environment_block(Task& task, const Command& command) {
  std::string block;
  for (const std::string& variable : command.environment.strings()) block += variable + '\0';
  if (block.empty()) block += '\0';
  block += '\0';
  if (task.module->file.is_for_windows()) return block + '\1' + '\0' + task.module->path + '\0';
  block += task.module->path + '\0';
  task.command_offset = static_cast<uint16_t>(block.size());
  return block + command.program_word + '\0' + command.tail + '\0' + '\0';
}

}  // namespace

LoadResult<Task*> Tasks::start(const SearchPath::Found& program, const Command& command) {
  const auto module = kernel_.modules.acquire(program);
  if (!module) return module.error();
  auto task = std::make_unique<Task>();
  task->module = *module;
  if (const auto furnished = furnish(*task, command); !furnished) {
    dismantle(*task);
    return LoadFailure{furnished.error().code, program.dos_path + ": " + furnished.error().message};
  }
  task->serial = ++last_serial_;
  task->parent = is_running() ? current_->serial : 0;
  task->fiber = std::make_unique<platform::Fiber>([this, &own = *task] { live(own); });
  return tasks_.emplace_front(std::move(task)).get();
}

LoadResult<void> Tasks::furnish(Task& task, const Command& command) {
  using Code = LoadFailure::Code;
  const LoadFailure no_room{Code::no_memory, "not enough memory or selectors to start it"};
  Module& module = *task.module;
  if (module.is_library()) return LoadFailure{Code::is_library, "a library, not a program"};
  if (tasks_.size() == most_tasks) return no_room;
  const auto runs_it = [&](const auto& other) { return other->module == task.module; };
  if (std::ranges::any_of(tasks_, runs_it)) {
    if (module.instances.empty() || has_other_writable_data(module.file)) {
      return LoadFailure{Code::single_instance, "only one instance of it can run"};
    }
    task.previous_instance = module.instance();
    if (!kernel_.linker.add_instance(module)) return no_room;
  }
  task.instance = module.instance();
  task.show = command.show;

  Block* own = kernel_.heap.allocate({.size = sizeof(TaskBlock), .is_kernels = true});
  if (own == nullptr) return no_room;
  own->owner = task.handle = own->handle();
  const std::string strings = environment_block(task, command);
  if (strings.size() > abi::segment_span) return no_room;
  const Block* environment = kernel_.heap.allocate(
      {.size = static_cast<uint32_t>(strings.size()), .owner = task.handle, .is_kernels = true});
  if (environment == nullptr) return no_room;
  task.environment = environment->selector;
  kernel_.at({0, task.environment}).write(strings);
  if (!make_psp(task, command)) return no_room;

  TaskBlock block{.expected_version = module.file.header.windows_version,
                  .instance = task.instance,
                  .module = module.handle,
                  .psp = task.psp};
  module.name.copy(block.name.data(), block.name.size());
  kernel_.at({0, selector_of(task.handle)}).store(block);
  for (size_t i = 0; i < task.vectors.size(); ++i) {
    task.vectors[i] = kernel_.own_handler(Task::own_vectors[i]);
  }
  return {};
}

bool Tasks::make_psp(Task& task, const Command& command) {
  Block* block = kernel_.heap.allocate_conventional(sizeof(dos::Psp), task.handle);
  if (block == nullptr) return false;
  block->is_kernels = true;
  task.psp = block->selector;
  task.current_psp = task.psp_segment = low_word(block->base.value / dos::paragraph_size);
  task.dta = {offsetof(dos::Psp, tail), task.psp};
  const uint16_t parent = kernel_.host.dos.current_psp();
  kernel_.dos.ask(
      {.ax = 0x5500, .dx = task.psp.value, .si = low_word(task.psp_segment + dos::psp_paragraphs)});
  kernel_.host.dos.set_current_psp(parent);

  dos::Bequest bequest;
  bequest.set_tail(command.tail);
  const memory::Ref<dos::Psp> psp(kernel_.machine.memory, RealPtr::at(task.psp_segment));
  psp.set(&dos::Psp::environment, task.environment.value);
  psp.set(&dos::Psp::tail, bequest.tail);
  return true;
}

void Tasks::enter(Task& task) {
  const Module& module = *task.module;
  const ne::Header& header = module.file.header;
  const auto own = [&](uint16_t number) {
    return number == header.automatic_data ? selector_of(task.instance)
                                           : module.segments[number - 1];
  };
  uint16_t top = header.stack.offset;
  if (top == 0)
    top = low_word((module.file.segment_size(header.stack.segment) + header.stack_size) & ~1U);

  dpmi::Context start;
  cpu::Registers& registers = start.registers;
  registers.set_flags(cpu::flag::interrupt, true);
  start.set_stack(FarAddress{top, own(header.stack.segment)});
  start.set_code(module.address_of(header.entry).wide());
  if (header.automatic_data != 0) start[ds] = selector_of(task.instance).value;
  if (module.file.is_for_windows()) {
    registers.set(bx, header.stack_size);
    registers.set(cx, header.heap_size);
    registers.set(si, word_of(task.previous_instance));
    registers.set(di, word_of(task.instance));
    start[es] = task.psp.value;
  } else {
    const Block* data = kernel_.heap.find(task.instance);
    registers.set(ax, task.environment.value);
    registers.set(bx, task.command_offset);
    registers.set(cx, data != nullptr ? low_word(data->size) : 0);
    registers.set(dx, header.stack_size);
    registers.set(si, header.heap_size);
    registers.set(di, word_of(module.handle));
  }
  kernel_.host.modes.enter_protected(kernel_.client, start);
  kernel_.bridge.call(reset_fpu_, {});
  if (const auto initialized = kernel_.modules.initialize(task.module); !initialized) {
    constexpr uint8_t not_runnable = 126;
    fail("cannot start: " + platform::cp437_to_utf8(initialized.error().message), not_runnable);
  }
  kernel_.bridge.run();
}

void Tasks::live(Task& task) {
  try {
    if (stopping_) return;
    if (!quitting_) survives(task, [&] { enter(task); });
    task.is_ending = true;
    // The task's own stack is about to go, and may be what it died of.
    const auto on_kernel_stack = [&](const std::function<void()>& step) {
      return survives(task, [&] {
        kernel_.host.modes.enter_protected(kernel_.client, kernel_.own_context);
        step();
      });
    };
    for (size_t i = 0; i < observers_.size(); ++i) {  // NOLINT(modernize-loop-convert): it may grow
      on_kernel_stack([&task, observer = observers_[i]] { observer(task); });
    }
    // A WEP that fails is not called again, so each try gets further.
    for (size_t tries = 0; tries < most_tasks; ++tries) {
      if (on_kernel_stack([&] { dismantle(task); })) break;
    }
    if (task.serial == 1 && !quitting_) exit_code_ = task.exit_code;
  } catch (const abi::Stopped&) {
    stopping_ = true;
  }
}

void Tasks::dismantle(Task& task) {
  kernel_.linker.remove_instance(*task.module, std::exchange(task.instance, Handle::none));
  kernel_.modules.release(task.module);
  if (task.psp_segment != 0) {
    dos::Kernel& dos = kernel_.host.dos;
    dos.close_files(task.psp_segment);
    // A handle table that has grown.
    const RealPtr table =
        memory::Ref<dos::Psp>(kernel_.machine.memory, RealPtr::at(task.psp_segment))
            .get(&dos::Psp::handle_table);
    if (table.segment != task.psp_segment) static_cast<void>(dos.arena().free(table.segment));
    kernel_.client.psp_selectors.erase(task.psp_segment);
  }
  if (task.handle != Handle::none) kernel_.heap.free_owned_by(task.handle);
  kernel_.drop_dead_handlers();
}

}  // namespace dosx::krnl16
