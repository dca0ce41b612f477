#include "tests/fuzz/caller.h"

namespace dosx::fuzz {

std::vector<Callee> callees_in(const krnl16::Builtins& builtins,
                               std::initializer_list<std::string_view> modules) {
  std::vector<Callee> list;
  for (const std::string_view module : modules) {
    for (const auto& [ordinal, function] : builtins.find(module)->exports) {
      if (function.constant == nullptr) list.push_back({module, function.prototype});
    }
  }
  return list;
}

Caller::Caller(krnl16::Kernel& kernel, uint32_t data_size)
    : kernel_(kernel),
      task_(kernel.tasks.current()),
      rescue_(kernel.client.rescue),
      data_{0, kernel.heap.allocate({.size = data_size, .is_kernels = true})->selector} {
  kernel.client.rescue = [this](const cpu::Fault& fault) {
    if (fault.exception != cpu::Exception::segment_not_present && kernel_.tasks.is_running() &&
        &kernel_.tasks.current() == &task_) {
      throw Abandoned{};
    }
    return rescue_(fault);
  };
}

Caller::~Caller() {
  if (kernel_.bridge.is_alive()) kernel_.client.rescue = rescue_;
}

std::optional<abi::Far> Caller::entry_of(const Callee& callee) const {
  const krnl16::ModulePtr module = kernel_.modules.find(callee.module);
  if (!module) return std::nullopt;
  return kernel_.linker.find_export(*module, {.ordinal = callee.prototype.ordinal});
}

std::optional<uint32_t> Caller::call(const Callee& callee, std::vector<uint16_t> words) {
  const auto entry = entry_of(callee);
  if (!entry) return std::nullopt;
  words.resize(std::max<size_t>(words.size(), 6));
  const abi::Registers registers{words[0], words[1], words[2],  words[3],
                                 words[4], words[5], instance_, data_.selector.value};
  if (callee.prototype.popped() != 0) words.resize(callee.prototype.popped() / 2);
  try {
    return kernel_.bridge.call(*entry, registers, words).dx_ax();
  } catch (const Abandoned&) {
    kernel_.host.modes.enter_protected(kernel_.client, context_);
    return std::nullopt;
  }
}

}  // namespace dosx::fuzz
