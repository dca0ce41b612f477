#include "dosx/app/statistics.h"

#include <fmt/core.h>

namespace dosx::app {
namespace {

std::string describe_leak(const dpmi::Leak& leak) {
  std::string list;
  const auto add = [&](uint32_t count, std::string_view noun) {
    if (count != 0) list += fmt::format(", {} {}{}", count, noun, count == 1 ? "" : "s");
  };
  add(leak.blocks, "memory block");
  if (leak.blocks != 0) list += fmt::format(" ({} bytes)", leak.bytes);
  add(leak.selectors, "selector");
  add(leak.dos_blocks, "DOS block");
  add(leak.callbacks, "callback");
  add(leak.shared_blocks, "shared block");
  add(leak.locked_pages, "locked page");
  return fmt::format("{} leaked {}\n", pc::quoted(leak.client),
                     list.empty() ? "nothing" : list.substr(2));
}

}  // namespace

std::string statistics(System& system) {
  std::string text = fmt::format("instructions: {}\ncalls:", system.machine.cpu.instructions());
  for (size_t channel = 0; channel < pc::channel_names.size(); ++channel) {
    text += fmt::format("{} {} {}", channel == 0 ? "" : ",", pc::channel_names[channel],
                        system.machine.log.calls(static_cast<pc::Channel>(channel)));
  }
  text += fmt::format("\npeak extended memory: {} KiB\n",
                      system.dpmi.memory.budget().peak() * (page_size / config::kib));
  for (const dpmi::Leak& leak : system.dpmi.clients.leaks()) text += describe_leak(leak);
  return text;
}

}  // namespace dosx::app
