// Runs a DOS program in a machine that has one more device: port E9h prints what is written to it.

#include <dosx.h>

#include <iostream>

int main(int argc, char** argv) try {
  if (argc < 2) {
    std::cerr << "usage: embedding PROGRAM [ARGS...]\n";
    return 2;
  }
  dosx::VirtualMachine machine({.settings = {"memory.extended=8MiB"},
                                .log = [](std::string_view line) { std::cerr << line << '\n'; }});
  machine.attach_ports(
      0xE9, 1, [](uint16_t) { return uint8_t{0xE9}; },
      [](uint16_t, uint8_t value) { std::cout << value; });
  machine.start(argv[1], {argv + 2, argv + argc});
  machine.end_input();
  for (;;) {
    const std::optional<int> status = machine.run_for(std::chrono::milliseconds(10));
    std::cout << machine.take_output();
    std::cerr << machine.take_error_output();
    if (status) return *status;
  }
} catch (const dosx::Error& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
