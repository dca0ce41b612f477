#include "dosx/app/run.h"
#include "dosx/platform/process.h"
#include "installer/hand_off.h"
#include "installer/setup.h"

int main(int argc, char** argv) {
  using namespace dosx;
  platform::reserve_standard_streams();
  const std::vector<std::string> arguments = platform::process_arguments(argc, argv);
  if (const auto hand_off = installer::receive_hand_off()) {
    const std::optional<int> status = installer::leave_to_wine(*hand_off);
    return status ? *status : app::run_for_host(hand_off->program, hand_off->tail);
  }
  return installer::is_setup_command(arguments) ? installer::run_setup(arguments)
                                                : app::run(arguments);
}
