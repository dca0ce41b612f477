#include "dosx/platform/fiber.h"

#include <utility>

namespace dosx::platform {

void Fiber::resume() {
  switch_in();
  if (thrown_) std::rethrow_exception(std::exchange(thrown_, nullptr));
}

void Fiber::run_body() noexcept {
  try {
    body_();
  } catch (...) {
    thrown_ = std::current_exception();
  }
  finished_ = true;
}

}  // namespace dosx::platform
