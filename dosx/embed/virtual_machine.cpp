#include <fmt/core.h>

#include <utility>

#include "config/loader.h"
#include "dosx/app/failure.h"
#include "dosx/app/system.h"
#include "dosx/embed/dosx.h"
#include "dosx/platform/paths.h"

namespace dosx {
namespace {

config::Settings settings_from(const VirtualMachine::Options& options) {
  auto settings = config::load({.overrides = {.settings = options.settings}});
  if (!settings) throw Error(settings.error().message);
  settings->drives.try_emplace(
      'C', config::Drive{platform::canonical_path(options.drive_c).value_or("")});
  for (const auto& [letter, drive] : settings->drives) {
    if (!platform::is_folder(drive.path))
      throw Error(fmt::format("drive {}: is not a folder", letter));
  }
  return *settings;
}

template <typename Access>
void access_memory(Access access) {
  try {
    access();
  } catch (const memory::PageFault& fault) {
    throw Error(fmt::format("linear address {:08X} cannot be accessed", fault.address.value));
  }
}

}  // namespace

struct VirtualMachine::Parts {
  explicit Parts(const Options& options)
      : log(options.log ? options.log : [](std::string_view) {}),
        system(settings_from(options), clock, streams, log) {
    streams.input_ends = false;
  }

  platform::HostClock clock;
  platform::MemoryStreams streams;
  pc::Log log;
  app::System system;
  bool started = false;
  std::optional<int> status;
};

VirtualMachine::VirtualMachine(const Options& options) : parts_(std::make_unique<Parts>(options)) {}
VirtualMachine::~VirtualMachine() = default;

void VirtualMachine::start(const std::string& program, const std::vector<std::string>& arguments) {
  if (parts_->started) throw Error("this machine has started a program already");
  const auto started = parts_->system.dos.start(program, arguments);
  if (!started) throw Error(started.error().message);
  parts_->started = true;
}

std::optional<int> VirtualMachine::run_for(std::chrono::nanoseconds time) {
  if (!parts_->started) throw Error("no program has been started");
  if (parts_->status) return parts_->status;
  const platform::Duration now = parts_->clock.now();
  const pc::Outcome outcome =
      parts_->system.machine.run(now + std::min(time, platform::Duration::max() - now));
  if (outcome.kind == pc::Outcome::Kind::exited) parts_->status = outcome.exit_code;
  if (outcome.kind == pc::Outcome::Kind::crashed) {
    parts_->log.notice("the guest crashed: " + outcome.report);
    parts_->status = static_cast<int>(app::Status::crashed);
  }
  return parts_->status;
}

void VirtualMachine::give_input(std::string_view bytes) { parts_->streams.input += bytes; }
void VirtualMachine::end_input() { parts_->streams.input_ends = true; }
std::string VirtualMachine::take_output() { return std::exchange(parts_->streams.output, {}); }
std::string VirtualMachine::take_error_output() { return std::exchange(parts_->streams.error, {}); }

void VirtualMachine::attach_ports(uint16_t first, uint16_t count,
                                  std::function<uint8_t(uint16_t)> read,
                                  std::function<void(uint16_t, uint8_t)> write) {
  if (first + count > 0x400 || !read || !write)
    throw Error("ports need both functions, and must lie below 400h");
  parts_->system.machine.ports.attach(first, count, std::move(read), std::move(write));
}

void VirtualMachine::raise_irq(uint8_t irq) {
  if (irq > 15) throw Error("there are only IRQs 0 to 15");
  parts_->system.machine.interrupts.raise(irq);
}

void VirtualMachine::read_memory(uint32_t address, std::span<uint8_t> bytes) {
  access_memory([&] { parts_->system.machine.memory.read_bytes({address}, bytes); });
}

void VirtualMachine::write_memory(uint32_t address, std::span<const uint8_t> bytes) {
  access_memory([&] { parts_->system.machine.memory.write_bytes({address}, bytes); });
}

}  // namespace dosx
