#include "dosx/app/system.h"

namespace dosx::app {
namespace {

cpu::Core core_for(config::Core setting) {
  switch (setting) {
    case config::Core::interpreter: return cpu::Core::interpreter;
    case config::Core::jit: return cpu::Core::jit;
    default: return cpu::Core::automatic;
  }
}

}  // namespace

System::System(const config::Settings& settings, platform::Clock& clock, platform::Streams& streams,
               pc::Log& log, std::optional<cpu::Core> core)
    : machine(clock, log, core.value_or(core_for(settings.core))),
      board(machine, settings.memory.conventional),
      dos(machine, board.console(), settings, streams),
      dpmi(machine, dos, settings),
      windows(dpmi, settings),
      krnl16(dpmi, settings) {}

frontend::Guest System::as_guest() {
  return {.is_windows_in_front = [this] { return windows.is_in_front(); },
          .ask_to_exit = [this] { return windows.ask_to_exit(); },
          .expect_keys = [this](bool on) { dos.expect_keys(on); }};
}

}  // namespace dosx::app
