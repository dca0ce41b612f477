// What Windows does and Wine does not, brought about by hand.

#include "krnl16/kernel.h"
#include "tests/support/rig.h"
#include "thunks/common/late_function.h"
#include "thunks/desktop/desktop.h"
#include "thunks/user/queues.h"
#include "thunks/user/windows.h"

// It needs <windows.h> before it.
#include <uxtheme.h>

// The import table's entry, through which all of this program calls the function.
extern "C" decltype(&Sleep) sleep_import asm("__imp_Sleep");

namespace dosx::thunks::user {
namespace {

// Runs `action` within a call that a Win16 task makes.
void as_guest(void (*action)(Kernel&)) {
  static void (*chosen)(Kernel&) = nullptr;
  chosen = action;
  test::Rig rig;
  rig.install("krnl16/acts.exe");
  krnl16::Launcher& launcher = rig.system().krnl16;
  add_desktop_modules(launcher.builtins());
  launcher.builtins()["GDI"].add({far_pascal(27, "Rectangle", [](Kernel& kernel) {
    kernel.part<Windows>();
    chosen(kernel);
    kernel.tasks.exit(7);
  })});
  ASSERT_TRUE(launcher.start("C:\\ACTS.EXE", dos::Tail{"g"}));
  EXPECT_EQ(rig.system().machine.run().exit_code, 7) << rig.messages;
}

TEST(OnWindows, AWindowOfTheSystemsOwnGetsItsMessagesWhole) {
  as_guest([](Kernel& kernel) {
    constexpr LPARAM pointer = 0x7FF6'1234'5678;
    static std::vector<UINT> whole;
    // An input method's window even has the instance of the window that it serves.
    const WNDCLASSA kind{.lpfnWndProc =
                             [](HWND window, UINT number, WPARAM wparam, LPARAM lparam) {
                               if (wparam == pointer && lparam == pointer) whole.push_back(number);
                               return DefWindowProcA(window, number, wparam, lparam);
                             },
                         .hInstance = host_instance(kernel, kernel.tasks.current().instance),
                         .lpszClassName = "UserAdapterWindowClass"};
    RegisterClassA(&kind);
    HWND helper = CreateWindowExA(0, kind.lpszClassName, "", 0, 0, 0, 0, 0, HWND_MESSAGE, nullptr,
                                  kind.hInstance, nullptr);
    ASSERT_TRUE(Windows::is_systems_own(helper));
    const std::vector<UINT> numbers{WM_USER, WM_APP, RegisterWindowMessageA("a private message")};
    for (const UINT number : numbers) PostMessageA(helper, number, pointer, pointer);
    EXPECT_FALSE(kernel.part<Queues>().peek({}, PM_REMOVE | PM_NOYIELD));
    EXPECT_EQ(whole, numbers);
    DestroyWindow(helper);
  });
}

TEST(OnWindows, AnInstanceIsNotTakenForALoadedFileAndStylesAreOff) {
  as_guest([](Kernel& kernel) {
    HINSTANCE instance = host_instance(kernel, kernel.tasks.current().instance);
    EXPECT_NE(LOWORD(instance), 0);
    EXPECT_EQ(LOWORD(instance) % 4, 0);
    EXPECT_EQ(module_of(instance), kernel.tasks.current().module->handle);
    EXPECT_EQ(DOSX_LATE("uxtheme.dll", GetThemeAppProperties)(), 0);
  });
}

TEST(OnWindows, AShortWaitDoesNotGoByTheSystemsTick) {
  static int coarse_sleeps = 0;
  DWORD protection = 0;
  ASSERT_TRUE(VirtualProtect(static_cast<void*>(&sleep_import), sizeof(sleep_import),
                             PAGE_EXECUTE_READWRITE, &protection));
  const auto real = std::exchange(sleep_import, [](DWORD) { ++coarse_sleeps; });
  platform::HostClock clock;
  clock.sleep(std::chrono::milliseconds(20));
  sleep_import = real;
  EXPECT_EQ(coarse_sleeps, 0);
  EXPECT_GT(clock.now(), std::chrono::milliseconds(4));
}

}  // namespace
}  // namespace dosx::thunks::user
