#pragma once

#include <gtest/gtest.h>

#include <deque>

#include "dosx/dos/kernel.h"
#include "tests/support/fake_clock.h"
#include "tests/support/files.h"

namespace dosx::dos {

class FakeConsole final : public pc::Console {
 public:
  std::string screen;
  std::deque<pc::Keystroke> keys;

  void type(std::string_view text);
  void write(std::string_view text) override { screen += text; }
  uint8_t column() override;
  void clear() override { screen.clear(); }
  std::optional<pc::Keystroke> peek_key() override;
  std::optional<pc::Keystroke> take_key() override;
};

struct Regs {
  uint16_t ax, bx, cx, dx, si, di, es;
  bool carry, zero;

  // The error code, or 0 for success.
  int error() const { return carry ? ax : 0; }
};

// DOS on a bare machine, with C: in a folder of its own. A test either runs a program, or makes
// calls as a program would.
class DosRig : public testing::Test {
 protected:
  DosRig();

  // The settings, streams and folders may be changed until this is first used.
  Kernel& kernel();
  void put(const std::string& name, std::string_view bytes) const;
  std::string get(const std::string& name) const;
  bool has(const std::string& name) const;
  void install(const std::string& guest) const;

  // The exit code, or -1 if the program is still running after `limit` of the fake clock.
  int run(const std::string& path, const std::vector<std::string>& arguments = {});
  int resume(platform::Duration limit = std::chrono::seconds(20));
  testing::AssertionResult passes(const std::string& guest);
  int run_batch(std::string_view text, const std::vector<std::string>& arguments = {});

  // DS and ES are a 64 KiB segment of the calling program. `regs.es` overrides the latter.
  Regs call(Regs regs, uint8_t vector = 0x21);
  // Copies text into that segment, and gives its offset.
  uint16_t text(std::string_view bytes);
  Linear at(uint16_t offset);
  std::string string_at(uint16_t offset) { return machine.memory.read_string(at(offset), 512); }
  template <typename T>
  T read(RealPtr address) {
    return machine.memory.read<T>(address.linear());
  }

  Regs on_path(uint16_t function, std::string_view path, uint16_t cx = 0);
  Regs open_long(std::string_view path, uint16_t action = 1, uint16_t mode = 0);
  Regs write(uint16_t handle, std::string_view bytes);
  // What was read, or "error N".
  std::string read(uint16_t handle, uint16_t count);
  Regs seek(uint16_t handle, uint8_t origin, int32_t offset);
  Regs close(uint16_t handle) { return call({0x3E00, handle}); }
  int extended_error() { return call({0x5900}).ax; }
  // The names that functions 4Eh and 4Fh give, or 714Eh and 714Fh.
  std::vector<std::string> find(std::string_view pattern, uint16_t attributes = 0);
  std::vector<std::string> find_long(std::string_view pattern, uint16_t attributes = 0);
  // Function 7160h.
  std::string respell(std::string_view path, uint16_t form);

  static constexpr uint16_t buffer = 0x8000;  // Free room in the segment, up to F000h.

  test::TempFolder folder;
  std::filesystem::path drive_c = folder / "c";
  config::Settings settings;
  test::FakeClock clock;
  platform::MemoryStreams streams;
  FakeConsole console;
  std::string messages;
  pc::Log log;
  pc::Machine machine{clock, log, cpu::Core::interpreter};

 private:
  uint16_t segment();

  std::unique_ptr<Kernel> kernel_;
  uint16_t segment_ = 0;
  uint16_t next_text_ = 0;
  RealPtr stop_;
};

using Strings = std::vector<std::string>;

}  // namespace dosx::dos
