#pragma once

#include "thunks/common/win32.h"

namespace dosx::thunks::gdi {

// What the guest is told of every printer.
inline constexpr std::string_view printer_driver = "WINSPOOL";
inline constexpr std::string_view printer_port = "LPT1:";

// What Win32 does not keep about a printer's context.
class PrintJobs {
 public:
  struct Job {
    Far abort_procedure;
    bool is_in_band = false;
  };

  explicit PrintJobs(Kernel& /*kernel*/) {}

  Job& of(HDC dc) { return jobs_[dc]; }
  void forget(HDC dc) { jobs_.erase(dc); }

 private:
  std::map<HDC, Job> jobs_;
};

// Any other name could make Win32 call on a server of the guest's choosing.
bool is_installed_printer(std::string_view name);
// For the sections of WIN.INI in which programs look for printers: those of the host.
std::string printer_profile(std::string_view section);

}  // namespace dosx::thunks::gdi
