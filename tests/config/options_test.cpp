#include "dosx/app/options.h"

#include <gtest/gtest.h>

#include "dosx/platform/process.h"

namespace dosx::app {
namespace {

using Words = std::vector<std::string>;

Options options_of(const Words& words) { return std::get<Options>(parse_command_line(words)); }

TEST(Options, EachReachesItsField) {
  const Options options = options_of(
      {"--config",       "é.json",     "--set",        "a=[1,2]", "--set=b=2", "--drive",
       "D=/x",           "--cpu",      "jit",          "--trace", "dos,DPMI",  "--trace=xms",
       "--stats",        "--headless", "--screenshot", "s.png",   "--script",  "-",
       "--timeout",      "9",          "--timeout",    "0.5",     "--windows", "/w",
       "--print-config", "C:\\APP.EXE"});
  EXPECT_EQ(options.config_file, platform::to_path("é.json"));
  EXPECT_EQ(options.overrides.settings, (Words{"a=[1,2]", "b=2", "cpu.core=jit"}));
  EXPECT_EQ(options.overrides.drives, Words{"D=/x"});
  EXPECT_EQ(options.trace, (std::vector{pc::Channel::dos, pc::Channel::dpmi, pc::Channel::xms}));
  EXPECT_TRUE(options.stats && options.headless && options.print_config);
  EXPECT_EQ(options.screenshot, "s.png");
  EXPECT_EQ(options.script, "-");
  EXPECT_EQ(options.timeout, std::chrono::milliseconds(500));
  EXPECT_EQ(options.windows, "/w");
  EXPECT_EQ(options.program, "C:\\APP.EXE");
}

TEST(Options, EverythingAfterTheProgramBelongsToTheGuest) {
  const Options options =
      options_of({"--stats", "/a.exe", "--help", "--", "", "/h", "--set", "-x"});
  EXPECT_EQ(options.program, "/a.exe");
  EXPECT_EQ(options.arguments, (Words{"--help", "--", "", "/h", "--set", "-x"}));
  EXPECT_TRUE(options.overrides.settings.empty());
}

TEST(Options, TwoDashesEndTheOptions) { EXPECT_EQ(options_of({"--", "-a.exe"}).program, "-a.exe"); }

TEST(Options, WindowsAndPrintConfigNeedNoProgram) {
  EXPECT_EQ(options_of({"--windows", "w"}).program, "");
  EXPECT_TRUE(options_of({"--print-config"}).print_config);
}

TEST(Options, AllTracesEveryChannel) {
  EXPECT_EQ(options_of({"--trace", "all", "a"}).trace.size(), pc::channel_names.size());
}

TEST(Options, HelpAndVersionAreText) {
  const auto text = [](const char* option) {
    return std::get<Information>(parse_command_line(Words{option})).text;
  };
  EXPECT_NE(text("--help").find("--timeout SECONDS"), std::string::npos);
  EXPECT_EQ(text("-h"), text("--help"));
  EXPECT_TRUE(text("--version").starts_with("dosx "));
}

TEST(Options, AMistakeNamesTheOptionAndTheFix) {
  const std::map<Words, std::string> messages{
      {{}, "name a program"},
      {{"--hedless", "a"}, "did you mean --headless?"},
      {{"-z", "a"}, "unknown option \"-z\""},
      {{"-"}, "unknown option"},
      {{"--config"}, "--config needs a value: --config FILE"},
      {{"--config=", "a"}, "--config needs a value"},
      {{"--windows", "--headless"}, "--windows needs a value"},
      {{"--stats=no", "a"}, "--stats takes no value"},
      {{"--trace", "dmpi", "a"}, "did you mean dpmi?"},
      {{"--trace", "a.exe"}, "unknown channel \"a.exe\""},
      {{"--timeout", "0", "a"}, "seconds above 0"},
      {{"--timeout", "-1", "a"}, "seconds above 0"},
      {{"--timeout", "nan", "a"}, "seconds above 0"},
      {{"--timeout", "1e30", "a"}, "seconds above 0"},
      {{"--timeout", "5m", "a"}, "seconds above 0"}};
  for (const auto& [words, phrase] : messages) {
    const std::string message = std::get<UsageError>(parse_command_line(words)).message;
    EXPECT_NE(message.find(phrase), std::string::npos) << message;
  }
}

}  // namespace
}  // namespace dosx::app
