#pragma once

#include <span>

#include "dosx/dpmi/call.h"

namespace dosx::dpmi {

using Function = pc::Service<Result<void>(Call&)>;

// One table for each group, from the file int31_GROUP.cpp.
std::span<const Function> descriptor_functions();
std::span<const Function> dos_memory_functions();
std::span<const Function> vector_functions();
std::span<const Function> crossing_functions();
std::span<const Function> information_functions();
std::span<const Function> memory_functions();
std::span<const Function> locking_functions();
std::span<const Function> processor_functions();
std::span<const Function> provider_functions();
std::span<const Function> shared_functions();

// Null for a function that does not exist.
const Function* find_function(uint16_t number);

void serve_int31(Host& host, Client& client);

}  // namespace dosx::dpmi
