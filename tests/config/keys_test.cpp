#include "config/keys.h"

#include "tests/config/loading.h"

namespace dosx::config {
namespace {

using Keys = Loading;

std::string memory_section(const std::string& key, const std::string& value) {
  return R"({"memory": {")" + key + "\": " + value + "}}";
}

constexpr std::string_view every_key = R"({
  "$schema": "dosx.schema.json", "version": 1,
  "memory": {
    "extended": "100MiB", "per_client": "64MiB", "reported_free": 5000, "conventional": "512K",
    "xms": 0, "max_locked": "1G", "max_handles": 7, "max_selectors": 64,
    "placement": "best_fit", "fill": "Poison", "guard_pages": true
  },
  "shared_memory": { "group": "équipe", "limit": "1MiB" },
  "dpmi": { "version": "1.0" }, "cpu": { "core": "jit" }, "windows": { "kernel": "KRNL286" },
  "family_api": { "free_seg": "dos" },
  "drives": { "c:": ".", "D": { "path": "..\\sdk/", "read_only": true } },
  "host_drives": true,
  "environment": { "path": "D:\\BIN", "LINES": "a\u000ab\\n" }
})";

TEST_F(Keys, EachReachesItsField) {
  const Settings expected{.memory = {100 * mib, 64 * mib, 5000, 512 * kib, 0, 1024 * mib, 7, 64,
                                     Placement::best_fit, Fill::poison, true},
                          .shared_memory = {"équipe", mib},
                          .dpmi_version = DpmiVersion::v1_0,
                          .core = Core::jit,
                          .windows_kernel = WindowsKernel::krnl286,
                          .free_seg = FamilyMode::dos,
                          .drives = {{'C', {project}}, {'D', {root / "sdk", true}}},
                          .host_drives = true,
                          .environment = {{"PATH", "D:\\BIN"}, {"LINES", "a\nb\\n"}}};
  EXPECT_EQ(given(every_key).settings(), expected);
}

TEST_F(Keys, PrintedSettingsLoadBackFromAnyFolder) {
  for (const Settings& original : {Settings{}, given(every_key).settings()}) {
    sources.file = root / "elsewhere" / "printed.json";
    test::write_file(*sources.file, to_json(original));
    EXPECT_EQ(settings(), original);
  }
}

TEST_F(Keys, ASizeMayBeSpeltInManyWays) {
  for (const char* size : {R"("16M")", R"("16 MB")", R"("16MiB")", R"(" 16mb ")", R"("16384k")",
                           R"("0.015625G")", R"("16777216")", R"("16777216 bytes")",
                           "\"16\u00A0MB\"", "16777216", "16777216.0", "1.6777216e7"}) {
    EXPECT_EQ(given(memory_section("extended", size)).settings().memory.extended, 16 * mib) << size;
  }
}

TEST_F(Keys, WhatIsNoSizeIsRefused) {
  for (const char* size : {R"("")", R"("MiB")", R"("16X")", R"("1,5G")", R"("16 Mbit")", R"("inf")",
                           R"("nan")", "true", "null", "[]", "70000.5"}) {
    EXPECT_TRUE(given(memory_section("extended", size)).is_refused({"memory.extended", "16MiB"}))
        << size;
  }
}

TEST_F(Keys, BoundsAreExact) {
  struct Bounds {
    std::string key;
    int64_t least, most;
  };
  for (const auto& [key, least, most] : {Bounds{"memory.extended", 64 * kib, 2046 * mib},
                                         {"memory.xms", 0, 1023 * mib},
                                         {"memory.conventional", 128 * kib, 640 * kib},
                                         {"memory.max_selectors", 64, 8192},
                                         {"shared_memory.limit", 0, 1024 * mib}}) {
    for (const int64_t value : {least, most}) {
      EXPECT_NO_THROW(set({key + "=" + std::to_string(value)}).settings());
    }
    for (const int64_t value : {least - 1, most + 1, most + (int64_t{1} << 32)}) {
      EXPECT_TRUE(set({key + "=" + std::to_string(value)}).is_refused({key, " to "}));
    }
  }
}

TEST_F(Keys, AForgottenUnitIsSuggested) {
  EXPECT_TRUE(given(memory_section("xms", "16")).is_refused({R"(did you mean "16MiB")"}));
  EXPECT_TRUE(given(memory_section("conventional", "640")).is_refused({R"(mean "640KiB")"}));
}

TEST_F(Keys, ALimitAboveThePoolIsNoError) {
  const Memory memory = given(every_key).set({"memory.extended=8M"}).settings().memory;
  EXPECT_EQ(memory.extended, 8 * mib);
  EXPECT_EQ(memory.per_client, 64 * mib);
}

TEST_F(Keys, TheDpmiVersionMayBeANumber) {
  EXPECT_EQ(given(R"({"dpmi": {"version": 1}})").settings().dpmi_version, DpmiVersion::v1_0);
  EXPECT_EQ(set({"dpmi.version=0.90"}).settings().dpmi_version, DpmiVersion::v0_9);
}

TEST_F(Keys, AWrongValueNamesTheKeyAndWhatItTakes) {
  const std::map<std::string, std::string> messages{
      {memory_section("guard_pages", R"("true")"), "guard_pages: expected true or false without"},
      {memory_section("guard_pages", "1"), "guard_pages: expected true or false"},
      {memory_section("max_handles", R"("64")"), "without quotes"},
      {memory_section("max_handles", "1.5"), "max_handles: expected a whole number"},
      {memory_section("fill", R"("ones")"), R"(fill: expected zero or poison, not "ones")"},
      {R"({"memory": "16M"})", R"(memory: expected an object such as { "extended")"},
      {R"({"new": 1, "version": 2})", "version: expected 1"},
      {R"({"shared_memory": {"group": 7}})", "group: expected a name"},
      {R"({"environment": {"N": 1}})", "environment.N: expected text in quotes"},
      {R"({"environment": {"A=B": ""}})", "without ="},
      {R"({"environment": {"A": ")" + std::string(40000, 'x') + "\"}}", "32KiB"},
      {R"({"drives": {"CD": "."}})", "drives.CD: not a drive"},
      {R"({"drives": {"C": ""}})", "drives.C: expected a folder"},
      {R"({"drives": {"C": {"read_only": true}}})", R"(give it a "path")"},
      {R"({"programs": {"*.EXE": {}}})", "no wildcard"},
      {R"({"programs": {"A.EXE": {"programs": {}}}})", "top of a file only"}};
  for (const auto& [text, message] : messages) {
    EXPECT_TRUE(given(text).is_refused({"dosx.json, line 1: ", message}));
  }
}

TEST_F(Keys, AnUnknownKeyGetsASuggestion) {
  const std::map<std::string, std::string> messages{
      {memory_section("extnded", "0"), "memory.extnded: unknown key; did you mean extended?"},
      {memory_section("guardPages", "0"), "did you mean guard_pages?"},
      {R"({"Memory": {}})", "did you mean memory?"},
      {R"({"env": {}})", "did you mean environment?"},
      {R"({"program": {}})", "did you mean programs?"},
      {R"({"xms": 0})", R"(did you mean "memory": { "xms": ... }?)"},
      {R"({"memory.xms": 0})", R"(did you mean "memory": { "xms": ... }?)"},
      {R"({"drives": {"C": {"readonly": true}}})", "did you mean read_only?"},
      {R"({"shared_memory": {"colour": 0}})", "use group or limit"},
      {R"({"": 0})", "unknown key"},
      {R"({"programs": {"OTHER.EXE": {"cpu": {"cores": 0}}}})", "programs.OTHER.EXE.cpu.cores"}};
  for (const auto& [text, message] : messages) EXPECT_TRUE(given(text).is_refused({message}));
}

TEST_F(Keys, AWindowsPathIsRefusedOnlyWhereItMeansNothing) {
  given(R"({"drives": {"C": "D:\\new", "N": "\\\\host\\share\\x"}})");
  if (std::filesystem::path::preferred_separator == '/') {
    EXPECT_TRUE(is_refused({"drives.C", "is a Windows path"}));
  } else {
    EXPECT_EQ(settings().drives.at('C').path.string(), R"(D:\new)");
    EXPECT_EQ(settings().drives.at('N').path.string(), R"(\\host\share\x)");
  }
}

TEST_F(Keys, TheSchemaFileIsInStep) {
  const std::filesystem::path fresh = test::build_path("dosx.schema.json");
  test::write_file(fresh, json_schema());
  EXPECT_TRUE(test::read_file(test::source_path("config/dosx.schema.json")) == json_schema())
      << "copy " << fresh << " to config/";
}

TEST_F(Keys, TheManualHasARowForEach) {
  const std::string manual = test::read_file(test::source_path("docs/configuration.md"));
  for (const Key& key : keys()) {
    EXPECT_NE(manual.find("| `" + key.full_name() + "` |"), std::string::npos) << key.full_name();
  }
}

TEST_F(Keys, EveryExampleLoads) {
  size_t count = 0;
  for (const auto& entry :
       std::filesystem::directory_iterator(test::source_path("config/examples"))) {
    sources.file = entry.path();
    EXPECT_NE(settings(), Settings{}) << entry.path();
    ++count;
  }
  EXPECT_GT(count, 0U);
}

}  // namespace
}  // namespace dosx::config
