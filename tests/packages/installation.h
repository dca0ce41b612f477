#pragma once

#include <gtest/gtest.h>

#include <cstdlib>

#include "tests/support/process.h"

namespace dosx::test {

// Runs in the Windows half of the tests, when both targets and their packages have been built.
struct Installation : testing::Test {
  void SetUp() override {
    if (!is_under_wine()) GTEST_SKIP() << "packages and hooks are tested with the Windows target";
    write_file(folder / "my tools/client.com", read_file(build_path("examples/hostinfo.com")));
    write_file(folder / "my tools/child.com", read_file(guest_path("dpmi/child16.com")));
  }

  Finished run(const std::vector<std::string>& command) const {
    return Process(command, folder.path()).wait();
  }
  std::string succeed(const std::vector<std::string>& command) const {
    const Finished finished = run(command);
    EXPECT_EQ(finished.status, 0) << command.back() << ": " << finished.output << finished.error;
    return finished.output;
  }
  // The Linux program, which finds dosx.exe by itself.
  std::string setup(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), {build_path("bin/dosx"), "setup"});
    return succeed(arguments);
  }
  void expect_report_from(std::vector<std::string> command) const {
    command.emplace_back("my tools/client.com");
    EXPECT_NE(succeed(command).find("DPMI version        0.90"), std::string::npos);
  }
  std::string registry(const std::string& key) const {
    return run({"wine", "reg", "query", key, "/s"}).output;
  }

  static std::filesystem::path drive_c() {
    const char* prefix = std::getenv("WINEPREFIX");
    if (prefix == nullptr) throw std::runtime_error("WINEPREFIX must name a prefix for the tests");
    return std::filesystem::path(prefix) / "drive_c";
  }
  static std::filesystem::path package(std::string_view ending) {
    for (const auto& entry : std::filesystem::directory_iterator(build_path("../packages"))) {
      if (entry.path().string().ends_with(ending)) return entry.path();
    }
    throw std::runtime_error("no package ends with " + std::string(ending));
  }

  TempFolder folder;
};

}  // namespace dosx::test
