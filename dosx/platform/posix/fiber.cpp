#include "dosx/platform/fiber.h"

#include <sys/mman.h>
#include <ucontext.h>

#include <array>
#include <bit>

#include "dosx/platform/reservation.h"

#ifdef DOSX_SANITIZE
#include <sanitizer/common_interface_defs.h>
#endif

namespace dosx::platform {
namespace {

#ifdef DOSX_SANITIZE

// AddressSanitizer is told of each change of stack. These two come before it and after it.
void announce_leaving(void** notes, const ucontext_t& to) {
  __sanitizer_start_switch_fiber(notes, to.uc_stack.ss_sp, to.uc_stack.ss_size);
}
void announce_arrival(void* notes, ucontext_t& from) {
  const void* bottom = nullptr;
  __sanitizer_finish_switch_fiber(notes, &bottom, &from.uc_stack.ss_size);
  from.uc_stack.ss_sp = const_cast<void*>(bottom);
}

// Its own swapcontext() prints a warning, and forgets what it knows of the stack.
void change_stack(ucontext_t& from, ucontext_t& to) {
  void* notes = nullptr;
  volatile bool is_back = false;
  getcontext(&from);
  if (is_back) return announce_arrival(notes, to);
  is_back = true;
  announce_leaving(&notes, to);
  setcontext(&to);
}

#else

void announce_leaving(void** /*notes*/, const ucontext_t& /*to*/) {}
void announce_arrival(void* /*notes*/, ucontext_t& /*from*/) {}
void change_stack(ucontext_t& from, ucontext_t& to) { swapcontext(&from, &to); }

#endif

}  // namespace

struct Fiber::Native {
  // makecontext() passes only ints.
  using Halves = std::array<int, 2>;

  static void start(int low, int high) {
    Fiber& fiber = *std::bit_cast<Fiber*>(Halves{low, high});
    announce_arrival(nullptr, fiber.native_->caller);
    fiber.run_body();
    announce_leaving(nullptr, fiber.native_->caller);
  }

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

void Fiber::switch_in() { change_stack(native_->caller, native_->own); }
void Fiber::suspend() { change_stack(native_->own, native_->caller); }

}  // namespace dosx::platform
