#pragma once

#include "krnl16/kernel.h"

namespace dosx::fuzz {

struct Callee {
  std::string_view module;
  abi::Prototype prototype;
};

std::vector<Callee> callees_in(const krnl16::Builtins& builtins,
                               std::initializer_list<std::string_view> modules);

// Calls built-in functions as the current task would. As a program's own exception handler could,
// it abandons a call that faults.
class Caller {
 public:
  Caller(krnl16::Kernel& kernel, uint32_t data_size);
  ~Caller();
  Caller(const Caller&) = delete;
  Caller& operator=(const Caller&) = delete;

  std::optional<abi::Far> entry_of(const Callee& callee) const;
  // Gives DX:AX. The function gets as many of the words as it takes, and the first six in
  // registers.
  std::optional<uint32_t> call(const Callee& callee, std::vector<uint16_t> words);

  // A segment for arguments to point into.
  abi::Far data() const { return data_; }
  uint16_t instance() const { return instance_; }
  uint16_t task() const { return krnl16::word_of(task_.handle); }
  abi::Far code() const { return abi::Far::of(context_.code()); }

 private:
  struct Abandoned {};

  krnl16::Kernel& kernel_;
  krnl16::Task& task_;
  std::function<bool(const cpu::Fault&)> rescue_;
  const dpmi::Context context_ = kernel_.host.modes.capture();
  const uint16_t instance_ = kernel_.data_segment().value;
  abi::Far data_;
};

}  // namespace dosx::fuzz
