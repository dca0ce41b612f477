#include "krnl16/builtins.h"
#include "tests/support/rig.h"

namespace dosx::test {
namespace {

using namespace std::chrono_literals;

struct NeProgram : OnEachCore {
  NeProgram() {
    // Below the cap on reported memory, so that a leak shows.
    settings.memory.extended = 8 * config::mib;
    install("krnl16/counter.dll");
  }

  int run_ne(std::string_view guest, const std::vector<std::string>& arguments = {}) {
    install(guest);
    const auto started =
        system().krnl16.start("C:\\" + guest_path(guest).filename().string(), arguments);
    if (!started) throw std::runtime_error(started.error().message);
    const pc::Outcome outcome = system().machine.run(clock.now() + 1min);
    messages += outcome.report;
    return outcome.kind == pc::Outcome::Kind::exited ? outcome.exit_code : -1;
  }
  int act(const std::vector<std::string>& arguments) {
    return run_ne("krnl16/acts.exe", arguments);
  }

  void expect_checks_hold(std::string_view guest, const std::vector<std::string>& arguments = {}) {
    EXPECT_EQ(run_ne(guest, arguments), 0);
    EXPECT_EQ(messages, "");
    EXPECT_EQ(read_file(folder / "RESULT.TXT"), "done\r\n");
  }
  void expect_message(std::string_view part) const {
    EXPECT_NE(messages.find(part), std::string::npos) << messages;
  }
};

TEST_P(NeProgram, TheGlobalHeapAndSelectorsActAsInWindows) {
  expect_checks_hold("krnl16/global.exe");
}
TEST_P(NeProgram, TheLocalHeapAndAtomsActAsInWindows) { expect_checks_hold("krnl16/local.exe"); }
TEST_P(NeProgram, TheLoaderActsAsInWindows) { expect_checks_hold("krnl16/loader.exe"); }
TEST_P(NeProgram, TasksActAsInWindows) { expect_checks_hold("krnl16/tasks.exe"); }
TEST_P(NeProgram, FilesProfilesAndStringsActAsInWindows) { expect_checks_hold("krnl16/files.exe"); }
TEST_P(NeProgram, FloatingPointActsAsInWindows) { expect_checks_hold("krnl16/float.exe"); }
TEST_P(NeProgram, FilesAreExpandedAndVersionsFound) { expect_checks_hold("krnl16/setup.exe"); }

TEST_P(NeProgram, HandlesAreReusedSelectorsAreConsecutiveAndCallbacksUnwind) {
  expect_checks_hold("krnl16/limits.exe");
}

TEST_P(NeProgram, ZeroedMemoryIsZeroUnderPoisonAndGuardPages) {
  settings.memory.fill = config::Fill::poison;
  settings.memory.guard_pages = true;
  expect_checks_hold("krnl16/global.exe");
}

TEST_P(NeProgram, TheExitCodeIsTheFirstTasksAndNothingLeaks) {
  EXPECT_EQ(act({}), 42);
  const dpmi::Leak& leak = system().dpmi.clients.leaks().back();
  EXPECT_EQ(leak.blocks + leak.selectors + leak.dos_blocks, 0);
}

TEST_P(NeProgram, TheMemoryPolicyBoundsTheGlobalHeap) {
  settings.memory.per_client = config::mib;
  EXPECT_EQ(act({"a"}), 15);
}

TEST_P(NeProgram, EndedTasksGiveEverythingBack) { EXPECT_EQ(act({"m"}), 0); }

TEST_P(NeProgram, AMessageBoxAsksOnTheTerminal) {
  streams.input = "what\ny\n";
  EXPECT_EQ(act({"b"}), 6);
  EXPECT_EQ(streams.output, "Acts: Go on?\r\nYes, No, Cancel [No]?\r\nYes, No, Cancel [No]?\r\n");
}

TEST_P(NeProgram, AMessageBoxWithNoInputGivesItsDefault) { EXPECT_EQ(act({"b"}), 7); }

TEST_P(NeProgram, AMissingFunctionFailsWhenCalledAndIsNamed) {
  EXPECT_EQ(act({"g"}), 255);
  expect_message("GDI.27 RECTANGLE");
  expect_message("--windows");
}

TEST_P(NeProgram, AFunctionCanBeAddedFromOutside) {
  system().krnl16.builtins()["GDI"].add({krnl16::far_pascal(27, "Rectangle", [] {})});
  EXPECT_EQ(act({"g"}), 255);
  expect_message("beyond the segment limit");
}

TEST_P(NeProgram, ABadPointerIsAFaultOfTheTask) {
  EXPECT_EQ(act({"p"}), 255);
  expect_message("general protection fault");
  EXPECT_EQ(streams.output, "");
}

TEST_P(NeProgram, ADamagedLocalHeapIsAFaultOfTheTask) {
  EXPECT_EQ(act({"d"}), 255);
  expect_message("the local heap is damaged");
}

TEST_P(NeProgram, ACrashEndsOnlyItsOwnTask) {
  EXPECT_EQ(act({"c"}), 1);
  expect_message("in segment 1 of \"ACTS\": divide error");
}

TEST_P(NeProgram, ATaskCanExitFromWithinACallback) { EXPECT_EQ(act({"e"}), 9); }

TEST_P(NeProgram, EndlessCallbacksAreAFaultOfTheTask) {
  EXPECT_EQ(act({"r"}), 255);
  expect_message("nested too deeply");
}

TEST_P(NeProgram, WaitingTasksLeaveTheHostIdleUntilTheTimeout) {
  EXPECT_EQ(act({"w"}), -1);
  EXPECT_EQ(messages, "");
  EXPECT_GT(system().machine.idle_time(), 50s);
}

TEST_P(NeProgram, ControlCEndsTheTask) {
  streams.terminals.fill(true);
  EXPECT_EQ(act({"k"}), 130);
}

TEST_P(NeProgram, WinExecRunsADosProgram) {
  // mov ah, 2; mov dl, '!'; int 21h; ret
  write_file(folder / "SAY.COM", "\xB4\x02\xB2!\xCD\x21\xC3");
  EXPECT_EQ(act({"x", "SAY.COM"}), 33);
  EXPECT_EQ(streams.output, "!");
}

TEST_P(NeProgram, AMissingLibraryIsNamed) {
  std::filesystem::remove(folder / "counter.dll");
  EXPECT_EQ(run_ne("krnl16/tasks.exe"), 126);
  expect_message("needs COUNTER.DLL");
}

TEST_P(NeProgram, Os2SegmentsAreCountedAndAliasesOutliveThem) {
  expect_checks_hold("fapi/segments.exe");
}

TEST_P(NeProgram, InDosModeFreeingAnAliasedSegmentFreesItsMemory) {
  settings.free_seg = config::FamilyMode::dos;
  expect_checks_hold("fapi/segments.exe", {"d"});
}

TEST_P(NeProgram, Os2ToolsHaveFilesAConsoleAndMessages) {
  streams.input = "typed\r\n";
  expect_checks_hold("fapi/console.exe");
  EXPECT_TRUE(streams.output.ends_with("DSX0007: No SUB here")) << streams.output;
}

DOSX_ON_EACH_CORE(NeProgram);

}  // namespace
}  // namespace dosx::test
