#include "dosx/platform/clock.h"

#include <windows.h>

#include <algorithm>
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

// Sleep() lasts at least one tick of 15.6 ms. This kind of timer, which Windows has had since 2018,
// is exact without raising the tick rate of the whole machine.
void HostClock::sleep(Duration duration) {
  constexpr DWORD high_resolution = 0x2;
  constexpr DWORD rights = TIMER_MODIFY_STATE | SYNCHRONIZE;
  HANDLE timer = CreateWaitableTimerExW(nullptr, nullptr, high_resolution, rights);
  const LARGE_INTEGER due{.QuadPart = -std::max<int64_t>(duration.count() / 100, 1)};
  if (timer != nullptr && SetWaitableTimer(timer, &due, 0, nullptr, nullptr, FALSE) != FALSE) {
    WaitForSingleObject(timer, INFINITE);
  } else {
    Sleep(static_cast<DWORD>(std::chrono::ceil<std::chrono::milliseconds>(duration).count()));
  }
  if (timer != nullptr) CloseHandle(timer);
}

}  // namespace dosx::platform
