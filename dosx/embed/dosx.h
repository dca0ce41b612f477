#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

// dosx as a library: a DPMI host with the CPU, BIOS and DOS beneath it, to which the embedding
// program adds its own devices. This header is the whole public interface.
namespace dosx {

// Its text names the cause.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Machines are independent of each other. Each is for one thread at a time.
class VirtualMachine {
 public:
  struct Options {
    std::filesystem::path drive_c = ".";
    // As --set takes them, such as "memory.extended=8MiB". No dosx.json is read.
    std::vector<std::string> settings;
    // Gets each line that dosx would print on standard error.
    std::function<void(std::string_view)> log;
  };

  explicit VirtualMachine(const Options& options);
  ~VirtualMachine();

  // Loads a COM, MZ or BAT file, given by its DOS path. A machine starts one program.
  void start(const std::string& program, const std::vector<std::string>& arguments = {});
  // Runs for about that long. Returns the exit status once the program has ended.
  std::optional<int> run_for(std::chrono::nanoseconds time);

  // The guest's standard streams behave like pipes.
  void give_input(std::string_view bytes);
  void end_input();
  std::string take_output();
  std::string take_error_output();

  // Ports below 400h, a byte at a time. They take the place of any built-in device there.
  void attach_ports(uint16_t first, uint16_t count, std::function<uint8_t(uint16_t port)> read,
                    std::function<void(uint16_t port, uint8_t value)> write);
  void raise_irq(uint8_t irq);
  // By linear address, which is also the physical one.
  void read_memory(uint32_t address, std::span<uint8_t> bytes);
  void write_memory(uint32_t address, std::span<const uint8_t> bytes);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace dosx
