#include "dosx/platform/fiber.h"

#include <sys/mman.h>
#include <ucontext.h>

#include <array>
#include <bit>

#include "dosx/platform/reservation.h"

namespace dosx::platform {

struct Fiber::Native {
  // makecontext() passes only ints.
  using Halves = std::array<int, 2>;

  static void start(int low, int high) { std::bit_cast<Fiber*>(Halves{low, high})->run_body(); }

  Reservation stack{stack_size};
  ucontext_t own{};
  ucontext_t caller{};
};

Fiber::Fiber(std::function<void()> body)
    : body_(std::move(body)), native_(std::make_unique<Native>()) {
  constexpr size_t guard_size = 0x10000;
  mprotect(native_->stack.data(), guard_size, PROT_NONE);
  ucontext_t& own = native_->own;
  getcontext(&own);
  own.uc_stack = {.ss_sp = native_->stack.data(), .ss_size = stack_size};
  own.uc_link = &native_->caller;
  const auto halves = std::bit_cast<Native::Halves>(this);
  makecontext(&own, reinterpret_cast<void (*)()>(&Native::start), 2, halves[0], halves[1]);
}

Fiber::~Fiber() = default;

void Fiber::switch_in() { swapcontext(&native_->caller, &native_->own); }
void Fiber::suspend() { swapcontext(&native_->own, &native_->caller); }

}  // namespace dosx::platform
