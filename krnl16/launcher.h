#pragma once

#include <memory>

#include "dosx/dpmi/host.h"

namespace dosx::krnl16 {

class Builtins;
struct Kernel;

// Starts NE programs. It costs nothing until it is used. Text here is UTF-8.
class Launcher {
 public:
  Launcher(dpmi::Host& host, config::Settings settings);
  ~Launcher();

  // To be added to before a start, by whoever has more modules or functions.
  Builtins& builtins();

  // Readies the machine to run the NE side of a program, which is given by its full DOS path. The
  // run ends with the last task, and with the exit code of the first. `show` is its nCmdShow.
  platform::Result<void, dos::StartFailure> start(const std::string& program,
                                                  const dos::Arguments& arguments,
                                                  uint16_t show = 1);

  // One line for each function that the program and its libraries import, and a count of those
  // that are missing.
  platform::Result<std::string, dos::StartFailure> list_imports(const std::string& program);

 private:
  void boot(const std::string& program, const std::string& tail, uint16_t show);

  dpmi::Host& host_;
  config::Settings settings_;
  std::unique_ptr<Builtins> builtins_;
  // The ROM keeps their entry points, so they last as long as it does.
  std::vector<std::unique_ptr<Kernel>> kernels_;
};

}  // namespace dosx::krnl16
