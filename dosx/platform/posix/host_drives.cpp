#include "dosx/platform/host_drives.h"

namespace dosx::platform {

std::string drive_letters() { return {}; }
std::map<std::string, std::string> host_variables() { return {}; }

}  // namespace dosx::platform
