#pragma once

#include "dosx/dpmi/host.h"
#include "dosx/windows/exit_request.h"
#include "dosx/windows/installation.h"
#include "dosx/windows/kernel_286.h"

namespace dosx::windows {

// Plays DOSX.EXE: whoever runs a program of that name gets this, which starts the kernel that lies
// in the same folder and tells resident programs that Windows is running.
class Extender {
 public:
  Extender(dpmi::Host& host, const config::Settings& settings);

  // Readies the machine to run the Windows in `folder`, a DOS path.
  platform::Result<void, dos::StartFailure> start(const std::string& folder,
                                                  const std::vector<std::string>& command);

  // Whether Windows is running, and no DOS box has the screen.
  bool is_in_front() const;
  // False if Windows cannot be asked now.
  bool ask_to_exit();

 private:
  // The steps of the program, each of which sets up the INT instruction that follows it.
  void announce_start();
  void run_kernel();
  void after_exec();
  void announce_end();
  void exit();

  void fail(std::string_view message);
  uint16_t make_environment(uint16_t psp);
  void serve_multiplex();

  dpmi::Host& host_;
  pc::Machine& machine_;
  config::WindowsKernel wanted_;
  bool has_xms_;  // Enough for WIN.COM.
  Kernel286 kernel_286_;
  ExitRequest exit_request_;
  RealPtr program_;
  RealPtr end_step_;
  RealPtr exit_step_;
  RealPtr previous_multiplex_;
  std::optional<std::string> own_folder_;  // Of Windows, when there is no WIN.COM.
  std::optional<KernelFile> running_;
  dos::SessionId session_{};
  RealPtr parameters_;
  bool awaits_start_ = false;
  uint8_t exit_code_ = 0;
};

}  // namespace dosx::windows
