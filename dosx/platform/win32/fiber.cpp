#include "dosx/platform/fiber.h"

#include <windows.h>

#include <system_error>

namespace dosx::platform {

struct Fiber::Native {
  static void WINAPI start(void* parameter) {
    auto* fiber = static_cast<Fiber*>(parameter);
    fiber->run_body();
    // Returning would end the thread.
    fiber->suspend();
  }

  static void* checked(void* fiber) {
    if (fiber != nullptr) return fiber;
    throw std::system_error(static_cast<int>(GetLastError()), std::system_category(),
                            "cannot make a fiber");
  }

  void* own = nullptr;
  void* caller = nullptr;
};

Fiber::Fiber(std::function<void()> body)
    : body_(std::move(body)), native_(std::make_unique<Native>()) {
  native_->own = Native::checked(CreateFiberEx(0, stack_size, 0, &Native::start, this));
}

Fiber::~Fiber() { DeleteFiber(native_->own); }

void Fiber::switch_in() {
// GCC takes the read of GS:20h in MinGW's GetCurrentFiber() for one through a null pointer.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Warray-bounds"
  native_->caller =
      IsThreadAFiber() ? GetCurrentFiber() : Native::checked(ConvertThreadToFiber(nullptr));
#pragma GCC diagnostic pop
  SwitchToFiber(native_->own);
}

void Fiber::suspend() { SwitchToFiber(native_->caller); }

}  // namespace dosx::platform
