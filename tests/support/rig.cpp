#include "tests/support/rig.h"

#include "dosx/app/failure.h"

namespace dosx::test {

Rig::Rig(config::Core core)
    : log([this](std::string_view line) { messages += std::string(line) + '\n'; }) {
  settings.core = core;
  settings.drives['C'].path = folder.path();
}

app::System& Rig::system() {
  if (!system_) {
    // Most of a test's code runs once, and would never get hot enough to be translated.
    const auto core =
        settings.core == config::Core::jit ? std::optional(cpu::Core::eager_jit) : std::nullopt;
    system_ = std::make_unique<app::System>(settings, clock, streams, log, core);
  }
  return *system_;
}

void Rig::install(std::string_view guest) {
  const std::filesystem::path source = guest_path(guest);
  write_file(folder / source.filename(), read_file(source));
}

void Rig::start(std::string_view guest, const std::vector<std::string>& arguments) {
  install(guest);
  const auto started =
      system().dos.start("C:\\" + guest_path(guest).filename().string(), arguments);
  if (!started) throw std::runtime_error(started.error().message);
}

int Rig::run(std::string_view guest, const std::vector<std::string>& arguments) {
  start(guest, arguments);
  const pc::Outcome outcome = system().machine.run(clock.now() + std::chrono::minutes(1));
  messages += outcome.report;
  switch (outcome.kind) {
    case pc::Outcome::Kind::timed_out: return static_cast<int>(app::Status::timed_out);
    case pc::Outcome::Kind::crashed: return static_cast<int>(app::Status::crashed);
    default: return outcome.exit_code;
  }
}

testing::AssertionResult Rig::passes(std::string_view guest,
                                     const std::vector<std::string>& arguments) {
  const int status = run(guest, arguments);
  if (status == 0) return testing::AssertionSuccess();
  return testing::AssertionFailure()
         << guest << " ended with " << status << ": " << streams.output << streams.error << '\n'
         << messages;
}

std::string core_name(const testing::TestParamInfo<config::Core>& info) {
  return info.param == config::Core::jit ? "jit" : "interpreter";
}

}  // namespace dosx::test
