#include "dosx/platform/clock.h"

#include <windows.h>

#include <bit>
#include <cstdint>

namespace dosx::platform {

Duration HostClock::local_time() {
  constexpr int64_t ticks_from_1601_to_1970 = 116'444'736'000'000'000;
  FILETIME universal{};
  FILETIME local{};
  GetSystemTimeAsFileTime(&universal);
  FileTimeToLocalFileTime(&universal, &local);
  return Duration((std::bit_cast<int64_t>(local) - ticks_from_1601_to_1970) * 100);
}

void HostClock::sleep(Duration duration) {
  Sleep(static_cast<DWORD>(std::chrono::ceil<std::chrono::milliseconds>(duration).count()));
}

}  // namespace dosx::platform
