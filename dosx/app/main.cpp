#include "dosx/app/run.h"
#include "dosx/platform/process.h"
#include "installer/hand_off.h"
#include "installer/setup.h"

int main(int argc, char** argv) {
  using namespace dosx;
  platform::reserve_standard_streams();
  const auto received = installer::receive_hand_off(platform::process_arguments(argc, argv));
  const auto* arguments = std::get_if<std::vector<std::string>>(&received);
  if (arguments == nullptr) return *std::get_if<int>(&received);
  return installer::is_setup_command(*arguments) ? installer::run_setup(*arguments)
                                                 : app::run(*arguments);
}
