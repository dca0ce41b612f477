#include "dosx/dpmi/int31.h"

#include <fmt/core.h>

namespace dosx::dpmi {
namespace {

std::span<const Function> group_of(uint16_t number) {
  switch (high_byte(number)) {
    case 0x00: return descriptor_functions();
    case 0x01: return dos_memory_functions();
    case 0x02:
    case 0x09: return vector_functions();
    case 0x03: return crossing_functions();
    case 0x04:
    case 0x0A: return information_functions();
    case 0x05:
    case 0x08: return memory_functions();
    case 0x06:
    case 0x07: return locking_functions();
    case 0x0B:
    case 0x0E: return processor_functions();
    case 0x0C: return provider_functions();
    case 0x0D: return shared_functions();
    default: return {};
  }
}

}  // namespace

const Function* find_function(uint16_t number) {
  return pc::find_service(group_of(number), number);
}

void serve_int31(Host& host, Client& client) {
  const uint16_t number = host.machine.cpu.registers().get(cpu::Reg16::ax);
  const Function* function = find_function(number);
  Call call(host, client);
  call.name(0x31, number, function != nullptr ? function->name : "unknown");
  if (function == nullptr) {
    host.machine.log.missing(fmt::format("INT 31h function {:04X}h", number));
    return call.finish(Error::unsupported);
  }
  call.finish(function->run(call));
}

}  // namespace dosx::dpmi
