#include "tests/fuzz/short_run.h"

#include "tests/fuzz/target.h"

namespace dosx::fuzz {

ShortRun::ShortRun(const Sandbox& sandbox, uint8_t variant) : log_(require_printable) {
  const auto has = [variant](uint8_t bits) { return (variant & bits) == bits; };
  config::Settings settings;
  settings.drives = {{'C', {sandbox.drive()}}, {'D', {sandbox.read_only_drive(), true}}};
  settings.memory.extended = 4 * config::mib;
  settings.memory.xms = config::mib;
  if (has(0x18)) {
    settings.memory.fill = config::Fill::poison;
    settings.memory.guard_pages = true;
    settings.memory.placement = config::Placement::best_fit;
    settings.memory.max_selectors = 256;
    settings.dpmi_version = config::DpmiVersion::v1_0;
  }
  for (uint8_t channel = 0; has(0x06) && channel < pc::channel_names.size(); ++channel) {
    log_.enable(pc::Channel{channel});
  }
  streams_.input = "typed\r\n";
  streams_.terminals.fill(has(0x21));
  system_ = std::make_unique<app::System>(
      settings, clock_, streams_, log_, has(0xE0) ? cpu::Core::eager_jit : cpu::Core::interpreter);
  system_->machine.attach(*this);
}

pc::Outcome ShortRun::run(uint32_t turns) {
  turns_left_ = turns;
  pc::Outcome outcome = system_->machine.run();
  require_printable(outcome.report);
  return outcome;
}

platform::Duration ShortRun::advance(platform::Duration /*now*/) {
  constexpr uint64_t most_instructions = 40'000;
  if (turns_left_ == 0 || system_->machine.cpu.instructions() > most_instructions) {
    system_->machine.stop({.kind = pc::Outcome::Kind::timed_out});
  } else {
    --turns_left_;
  }
  return platform::Duration::max();
}

uint8_t variant_of(std::string_view input) {
  return static_cast<uint8_t>(std::hash<std::string_view>{}(input));
}

}  // namespace dosx::fuzz
