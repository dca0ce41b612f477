#include "thunks/user/callbacks.h"

#include "thunks/common/guest_memory.h"

namespace dosx::thunks::user {
namespace {

constexpr size_t function_size = 32;
constexpr size_t most_functions = 0x4000;
constexpr UINT pulse_milliseconds = 100;

}  // namespace

Callbacks::Callbacks(Kernel& kernel)
    : kernel_(kernel),
      code_(static_cast<char*>(VirtualAlloc(nullptr, function_size * most_functions,
                                            MEM_RESERVE | MEM_COMMIT, PAGE_EXECUTE_READ))) {
  if (code_ == nullptr) throw std::bad_alloc();
  kernel.after_call = [this] {
    if (on_return) on_return();
    resume();
  };
  // Win32's own modal loops dispatch this timer, so time-outs and other tasks go on within them.
  pulse_ =
      CreateWindowExA(0, "Message", "", 0, 0, 0, 0, 0, HWND_MESSAGE, nullptr, nullptr, nullptr);
  const WNDPROC beat = make_function([this](HWND, UINT, WPARAM, LPARAM) {
    // The loop of a menu or a scroll bar may be a control's own, and these hold the mouse.
    if (on_return && GetCapture() == nullptr) on_return();
    guard([this] {
      keep_time();
      if (kernel_.tasks.may_switch()) kernel_.tasks.yield();
    });
    return 0;
  });
  SetTimer(pulse_, 1, pulse_milliseconds, std::bit_cast<TIMERPROC>(beat));
}

Callbacks::~Callbacks() {
  DestroyWindow(pulse_);
  // Windows that outlive the run still lead here. They get their default treatment.
  DWORD old = 0;
  VirtualProtect(code_, function_size * most_functions, PAGE_READWRITE, &old);
  // mov rax, DefWindowProcA; jmp rax
  const std::string jump = "\x48\xB8" + bytes_of(&DefWindowProcA) + "\xFF\xE0";
  for (size_t i = 0; i < bodies_.size(); ++i) jump.copy(code_ + i * function_size, jump.size());
  VirtualProtect(code_, function_size * most_functions, PAGE_EXECUTE_READ, &old);
}

bool Callbacks::guard(const std::function<void()>& action) noexcept {
  krnl16::Tasks& tasks = kernel_.tasks;
  if (!held_ && !is_muted_ && tasks.is_running()) {
    // Win32 wants its callbacks to return in order. So only one task may rest within one.
    if (open_.empty()) opener_ = tasks.current().serial;
    open_.push_back(count_++);
    const uint32_t pin = tasks.current().serial != opener_ ? 1 : 0;
    tasks.pins += pin;
    try {
      action();
    } catch (...) {
      held_ = std::current_exception();
      held_registers_ = kernel_.registers();
    }
    tasks.pins -= pin;
    open_.pop_back();
    if (!held_) return true;
    EndMenu();
  }
  if (held_) PostQuitMessage(0);
  return false;
}

void Callbacks::muted(const std::function<void()>& action) {
  const bool was_muted = std::exchange(is_muted_, true);
  action();
  is_muted_ = was_muted;
}

size_t Callbacks::open_since(uint32_t count) const {
  return static_cast<size_t>(std::ranges::lower_bound(open_, count) - open_.begin());
}

void Callbacks::resume() {
  if (!held_) return;
  const std::exception_ptr held = std::exchange(held_, nullptr);
  MSG quit{};
  while (PeekMessageA(&quit, nullptr, WM_QUIT, WM_QUIT, PM_REMOVE | PM_QS_POSTMESSAGE) != 0) {
  }
  // Throw() has set the registers, and the call that has just ended has put its result there.
  kernel_.registers() = held_registers_;
  std::rethrow_exception(held);
}

void Callbacks::keep_time() {
  resume();
  kernel_.machine.idle({});
  if (!kernel_.machine.run_until([] { return true; })) throw abi::Stopped{};
}

LRESULT Callbacks::enter(const Body* body, uint64_t first_two, WPARAM wparam,
                         LPARAM lparam) noexcept {
  return (*body)(static_cast<HWND>(LongToHandle(static_cast<LONG>(first_two))),
                 static_cast<UINT>(first_two >> 32U), wparam, lparam);
}

WNDPROC Callbacks::make_function(Body body) {
  if (bodies_.size() == most_functions) kernel_.tasks.fail("made too many window procedures");
  char* function = code_ + bodies_.size() * function_size;
  const Body* kept = &bodies_.emplace_back(std::move(body));
  // A window handle has 32 bits that count, so the first two arguments fit one register:
  //   shl rdx, 32; mov ecx, ecx; or rdx, rcx; mov rcx, kept; mov rax, enter; jmp rax
  const std::string code = "\x48\xC1\xE2\x20\x89\xC9\x48\x09\xCA\x48\xB9" +
                           bytes_of(reinterpret_cast<uintptr_t>(kept)) + "\x48\xB8" +
                           bytes_of(&enter) + "\xFF\xE0";
  DWORD old = 0;
  VirtualProtect(function, function_size, PAGE_READWRITE, &old);
  code.copy(function, function_size);
  VirtualProtect(function, function_size, PAGE_EXECUTE_READ, &old);
  FlushInstructionCache(GetCurrentProcess(), function, function_size);
  return reinterpret_cast<WNDPROC>(function);
}

// A hook has one argument less, so each lies one place further left.
HOOKPROC Callbacks::make_hook(HookBody body) {
  return std::bit_cast<HOOKPROC>(
      make_function([body = std::move(body)](HWND code, UINT wparam, WPARAM lparam, LPARAM) {
        return body(HandleToLong(code), wparam, static_cast<LPARAM>(lparam));
      }));
}

}  // namespace dosx::thunks::user
