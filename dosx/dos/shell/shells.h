#pragma once

#include <map>
#include <memory>

#include "dosx/dos/system.h"

namespace dosx::dos::shell {

class Interpreter;

// The built-in COMMAND.COM. Each run of it is a small real program, with a PSP, an environment and
// handles of its own, which asks its Interpreter what to do next.
class Shells {
 public:
  explicit Shells(System& dos);
  ~Shells();

 private:
  struct Running {
    std::unique_ptr<Interpreter> interpreter;
    bool has_child = false;
  };

  void begin();
  void step();
  void run_passed_command();

  System& dos_;
  std::map<uint16_t, Running> running_;  // By PSP.
};

}  // namespace dosx::dos::shell
