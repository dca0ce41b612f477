// fuzz_desktop SEED: one run of random calls of the Win32 thunks, each printed before it is made.
// It fails if the host faults or its heap is damaged.

#include <fmt/core.h>

#include <atomic>
#include <thread>

#include "dosx/app/system.h"
#include "dosx/platform/process.h"
#include "dosx/platform/programs.h"
#include "tests/fuzz/win32/desktop_calls.h"
#include "tests/support/files.h"
#include "thunks/common/win32.h"
#include "thunks/desktop/desktop.h"

namespace dosx::fuzz {
namespace {

using namespace std::chrono_literals;

// The handlers below have no other way to reach it.
struct Run {
  uint32_t seed = 0;
  std::string last_line;
  std::atomic<uint32_t> calls = 0;
} run;

// The heap may be damaged and locked, so this takes nothing from it.
[[noreturn]] void finish(std::string_view verdict, UINT status) {
  std::array<char, 1000> line{};
  const auto written = fmt::format_to_n(line.data(), line.size(), "seed {}, {} calls: {}\n",
                                        run.seed, run.calls.load(), verdict);
  DWORD size = 0;
  WriteFile(GetStdHandle(STD_ERROR_HANDLE), line.data(),
            static_cast<DWORD>(written.out - line.data()), &size, nullptr);
  TerminateProcess(GetCurrentProcess(), status);
  std::abort();
}

[[noreturn]] void report(std::string_view finding) { finish(finding, 1); }

std::string place_of(void* address) {
  HMODULE module = nullptr;
  GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, static_cast<char*>(address), &module);
  std::array<char, MAX_PATH> path{};
  GetModuleFileNameA(module, path.data(), MAX_PATH - 1);
  return fmt::format(" {}+{:x}", std::filesystem::path(path.data()).filename().string(),
                     reinterpret_cast<uintptr_t>(address) - reinterpret_cast<uintptr_t>(module));
}

// Even a fault that Win32 would catch shows that it was handed something bad.
LONG WINAPI on_exception(EXCEPTION_POINTERS* pointers) {
  constexpr DWORD errors = 0xC0000000;
  const EXCEPTION_RECORD& record = *pointers->ExceptionRecord;
  if ((record.ExceptionCode & 0xF0000000) != errors) return EXCEPTION_CONTINUE_SEARCH;
  std::string finding = fmt::format("exception {:X} at{}; stack:", record.ExceptionCode,
                                    place_of(record.ExceptionAddress));
  std::array<void*, 14> stack{};
  const size_t depth = CaptureStackBackTrace(4, stack.size(), stack.data(), nullptr);
  for (void* address : std::span(stack).first(depth)) finding += place_of(address);
  report(finding);
}

// Plays the user who dismisses every dialog and menu.
void watch(DWORD thread) {
  constexpr auto pause = 20ms;
  auto stalled = 0ms;
  for (uint32_t seen = 0;; seen = run.calls) {
    std::this_thread::sleep_for(pause);
    stalled = run.calls == seen ? stalled + pause : 0ms;
    // A hook can swallow all this, and some shapes take Win32 minutes.
    if (stalled > 3s) finish("gave up waiting", 0);
    if (stalled == 0ms) continue;
    EnumThreadWindows(
        thread,
        [](HWND window, LPARAM) {
          PostMessageA(window, WM_KEYDOWN, VK_ESCAPE, 0);
          PostMessageA(window, WM_LBUTTONUP, 0, 0);
          PostMessageA(window, WM_RBUTTONUP, 0, 0);
          return TRUE;
        },
        0);
    PostThreadMessageA(thread, WM_QUIT, 0, 0);
  }
}

void make_calls(krnl16::Kernel& kernel) {
  constexpr uint32_t steps = 3000;
  call_desktop(kernel, run.seed, steps, run.last_line, [](const std::string& call) {
    if (HeapValidate(GetProcessHeap(), 0, nullptr) == 0) report("the host's heap is damaged");
    platform::write_text(platform::Output::error, call + '\n');
    ++run.calls;
  });
  kernel.tasks.exit(0);
}

std::string run_machine() {
  const test::TempFolder drive;
  test::write_file(drive / "P.EXE", test::read_file(test::guest_path("gui/user_acts.exe")));
  config::Settings settings;
  settings.drives = {{'C', {drive.path()}}};
  platform::HostClock clock;
  platform::MemoryStreams streams;
  pc::Log log([](std::string_view line) {
    if (!line.starts_with("dosx: ")) run.last_line = line;
  });
  log.enable(pc::Channel::api);
  app::System system(settings, clock, streams, log);
  krnl16::Builtins& builtins = system.krnl16.builtins();
  thunks::add_desktop_modules(builtins);
  builtins["USER"].add({krnl16::far_pascal(999, "MakeCalls", make_calls)});
  if (!system.krnl16.start("C:\\P.EXE", std::vector{std::string("f")}))
    report("the guest is refused");
  const pc::Outcome outcome = system.machine.run();
  return outcome.report.empty() ? "done" : outcome.report.substr(0, outcome.report.find('\n'));
}

}  // namespace
}  // namespace dosx::fuzz

int main(int count, char** arguments) {
  using namespace dosx::fuzz;
  // Random calls change the colours, the clipboard and the settings of the desktop.
  if (count != 2 || dosx::platform::host() != dosx::platform::Host::wine) {
    std::fputs("usage: fuzz_desktop SEED, in a Wine prefix of its own\n", stderr);
    return 2;
  }
  run.seed = std::strtoul(arguments[1], nullptr, 10);
  AddVectoredExceptionHandler(1, on_exception);
  try {
    std::thread(watch, GetCurrentThreadId()).detach();
    finish(run_machine(), 0);
  } catch (const std::exception& error) {
    report(error.what());
  }
}
