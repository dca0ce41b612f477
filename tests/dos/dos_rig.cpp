#include "tests/dos/dos_rig.h"

#include "dosx/platform/process.h"

namespace dosx::dos {

using namespace cpu::names;

void FakeConsole::type(std::string_view text) {
  for (const char character : text) keys.push_back({static_cast<uint8_t>(character), 0});
}

uint8_t FakeConsole::column() {
  return static_cast<uint8_t>(screen.size() - screen.find_last_of("\r\n") - 1);
}

std::optional<pc::Keystroke> FakeConsole::peek_key() {
  if (keys.empty()) return std::nullopt;
  return keys.front();
}

std::optional<pc::Keystroke> FakeConsole::take_key() {
  const auto key = peek_key();
  if (key) keys.pop_front();
  return key;
}

DosRig::DosRig() : log([this](std::string_view line) { messages.append(line).append("\n"); }) {
  std::filesystem::create_directory(drive_c);
  settings.drives['C'] = {drive_c};
}

Kernel& DosRig::kernel() {
  if (!kernel_) kernel_ = std::make_unique<Kernel>(machine, console, settings, streams);
  return *kernel_;
}

void DosRig::put(const std::string& name, std::string_view bytes) const {
  test::write_file(drive_c / platform::to_path(name), bytes);
}
std::string DosRig::get(const std::string& name) const {
  return test::read_file(drive_c / platform::to_path(name));
}
bool DosRig::has(const std::string& name) const {
  return std::filesystem::exists(drive_c / platform::to_path(name));
}
void DosRig::install(const std::string& guest) const {
  put(guest, test::read_file(test::guest_path("dos/" + guest)));
}

int DosRig::run(const std::string& path, const Strings& arguments) {
  if (const auto started = kernel().start(path, arguments); !started)
    throw std::runtime_error(started.error().message);
  return resume();
}

int DosRig::resume(platform::Duration limit) {
  const pc::Outcome outcome = machine.run(clock.now() + limit);
  if (outcome.kind == pc::Outcome::Kind::crashed) throw std::runtime_error(outcome.report);
  return outcome.kind == pc::Outcome::Kind::exited ? outcome.exit_code : -1;
}

testing::AssertionResult DosRig::passes(const std::string& guest) {
  install(guest);
  const int code = run(guest);
  if (code == 0) return testing::AssertionSuccess();
  return testing::AssertionFailure()
         << "exit " << code << ": " << streams.output << console.screen << messages;
}

int DosRig::run_batch(std::string_view text, const Strings& arguments) {
  put("test.bat", "@echo off\n" + std::string(text));
  return run("test.bat", arguments);
}

uint16_t DosRig::segment() {
  if (segment_ != 0) return segment_;
  kernel().add_builtin({"CALLER.COM", {0xC3}});
  EXPECT_TRUE(kernel().start("CALLER.COM", {}));
  segment_ = kernel().current_psp();
  EXPECT_TRUE(kernel().arena().resize(segment_, 0x1000));
  stop_ = machine.stubs.add_host_call([this] { machine.stop({}); });
  return segment_;
}

Linear DosRig::at(uint16_t offset) { return RealPtr::at(segment(), offset).linear(); }

uint16_t DosRig::text(std::string_view bytes) {
  constexpr uint16_t first = 0x1000;
  if (first + next_text_ + bytes.size() >= buffer) next_text_ = 0;
  const uint16_t offset = first + next_text_;
  machine.memory.write_string(at(offset), bytes);
  next_text_ += static_cast<uint16_t>(bytes.size() + 1);
  return offset;
}

Regs DosRig::call(Regs regs, uint8_t vector) {
  cpu::Cpu& cpu = machine.cpu;
  const std::array<std::pair<cpu::Reg16, uint16_t*>, 6> fields{{{ax, &regs.ax},
                                                                {bx, &regs.bx},
                                                                {cx, &regs.cx},
                                                                {dx, &regs.dx},
                                                                {si, &regs.si},
                                                                {di, &regs.di}}};
  cpu.load_segment(ds, segment());
  cpu.load_segment(es, regs.es != 0 ? regs.es : segment());
  for (const auto& [reg, value] : fields) cpu.registers().set(reg, *value);
  cpu.registers().set_flags(cpu::flag::carry, regs.carry);
  machine.jump(stop_);
  machine.call_interrupt(machine.vector(vector));
  EXPECT_EQ(resume(), 0) << "the call did not return";
  for (const auto& [reg, value] : fields) *value = cpu.registers().get(reg);
  regs.es = cpu.segment(es);
  regs.carry = cpu.registers().test(cpu::flag::carry);
  regs.zero = cpu.registers().test(cpu::flag::zero);
  return regs;
}

Regs DosRig::on_path(uint16_t function, std::string_view path, uint16_t count) {
  return call({.ax = function, .cx = count, .dx = text(path)});
}

Regs DosRig::open_long(std::string_view path, uint16_t action, uint16_t mode) {
  return call({.ax = 0x716C, .bx = mode, .dx = action, .si = text(path)});
}

Regs DosRig::write(uint16_t handle, std::string_view bytes) {
  return call({0x4000, handle, static_cast<uint16_t>(bytes.size()), text(bytes)});
}

std::string DosRig::read(uint16_t handle, uint16_t count) {
  const Regs done = call({0x3F00, handle, count, buffer});
  if (done.carry) return "error " + std::to_string(done.ax);
  std::vector<uint8_t> bytes(done.ax);
  machine.memory.read_bytes(at(buffer), bytes);
  return {bytes.begin(), bytes.end()};
}

Regs DosRig::seek(uint16_t handle, uint8_t origin, int32_t offset) {
  const auto bits = static_cast<uint32_t>(offset);
  return call({make_word(0x42, origin), handle, high_word(bits), low_word(bits)});
}

Strings DosRig::find(std::string_view pattern, uint16_t attributes) {
  Strings names;
  call({.ax = 0x1A00, .dx = buffer});
  for (Regs done = on_path(0x4E00, pattern, attributes); !done.carry; done = call({0x4F00})) {
    names.push_back(string_at(buffer + offsetof(FindData, name)));
  }
  return names;
}

Strings DosRig::find_long(std::string_view pattern, uint16_t attributes) {
  constexpr uint16_t name_offset = 0x2C;
  Strings names;
  Regs done = call({.ax = 0x714E, .cx = attributes, .dx = text(pattern), .di = buffer});
  for (const uint16_t handle = done.ax; !done.carry;
       done = call({.ax = 0x714F, .bx = handle, .di = buffer})) {
    names.push_back(string_at(buffer + name_offset));
  }
  return names;
}

std::string DosRig::respell(std::string_view path, uint16_t form) {
  const Regs done = call({.ax = 0x7160, .cx = form, .si = text(path), .di = buffer});
  return done.carry ? "error " + std::to_string(done.ax) : string_at(buffer);
}

}  // namespace dosx::dos
