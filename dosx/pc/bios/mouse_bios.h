#pragma once

#include "dosx/pc/call.h"
#include "dosx/pc/devices/mouse.h"

namespace dosx::pc {

// The pointing device interface, INT 15h function C2h, and INT 74h.
class MouseBios {
 public:
  MouseBios(Machine& machine, Mouse& mouse);

  void serve(Call& call);
  // `driver` gets the reports while no program has enabled the device through the BIOS.
  void set_driver(std::function<void(const MouseReport&)> driver);

 private:
  enum class Status : uint8_t { ok, bad_function, bad_input, no_handler = 5 };
  struct Settings {
    uint8_t sample_rate = 100;
    uint8_t resolution = 2;
    bool doubled = false;
  };

  Status run(Call& call);
  Status run_extended(Call& call);
  void enable(bool on);
  void interrupt();

  Machine& machine_;
  Mouse& mouse_;
  std::function<void(const MouseReport&)> driver_;
  RealPtr handler_;
  Settings settings_;
  bool enabled_ = false;
};

}  // namespace dosx::pc
