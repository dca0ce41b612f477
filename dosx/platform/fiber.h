#pragma once

#include <exception>
#include <functional>
#include <memory>

namespace dosx::platform {

// A function on a stack of its own, which takes turns with its caller on one thread. Neither side
// may switch inside a catch block. A fiber that has started must finish before it is destroyed.
class Fiber {
 public:
  // Throws std::system_error if the host has no room.
  explicit Fiber(std::function<void()> body);
  ~Fiber();
  Fiber(const Fiber&) = delete;
  Fiber& operator=(const Fiber&) = delete;

  // Runs the body until it suspends or ends. What the body throws comes out here.
  void resume();
  // From the body.
  void suspend();
  bool is_finished() const { return finished_; }

 private:
  static constexpr size_t stack_size = size_t{2} << 20;
  struct Native;

  void switch_in();
  void run_body() noexcept;

  std::function<void()> body_;
  std::unique_ptr<Native> native_;
  std::exception_ptr thrown_;
  bool finished_ = false;
};

}  // namespace dosx::platform
