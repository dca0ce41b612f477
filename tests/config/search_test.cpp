#include "dosx/platform/process.h"
#include "tests/config/loading.h"

namespace dosx::config {
namespace {

namespace fs = std::filesystem;

using Search = Loading;
using Trust = Loading;
using Override = Loading;

std::string mapping(const std::string& path) { return R"({"drives": {"D": ")" + path + "\"}}"; }

TEST_F(Search, WithoutFilesTheDefaultsHold) {
  sources.user_folder = root / "absent";
  sources.search_folders = {root, project};
  EXPECT_EQ(settings(), Settings{});
}

TEST_F(Search, LaterSourcesWinKeyByKey) {
  users_file(R"({"environment": {"A": "user", "B": "user", "C": "user", "D": "user", "E": "user"},
                 "programs": {"TPX.EXE": {"environment": {"B": "user's entry", "C": "lost"}}}})");
  found(R"({"programs": {"tpx.exe": {"environment": {"D": "entry", "E": "entry"}}},
            "environment": {"C": "file", "D": "file", "E": "file"}})");
  sources.program = "TPX.EXE";
  const std::map<std::string, std::string> expected{
      {"A", "user"}, {"B", "user's entry"}, {"C", "file"}, {"D", "entry"}, {"E", "option"}};
  EXPECT_EQ(set({"environment.e=option"}).settings().environment, expected);
}

TEST_F(Search, OnlyTheFirstFileFoundIsRead) {
  found(R"({"memory": {"xms": "1M"}})");
  test::write_file(root / "second" / "dosx.json", "broken");
  fs::create_directories(root / "odd" / "dosx.json");
  sources.search_folders = {root, root / "odd", project, root / "second"};
  EXPECT_EQ(settings().memory.xms, mib);
}

TEST_F(Search, ANamedFileReplacesTheSearchButNotTheUsersFile) {
  users_file(R"({"memory": {"xms": "1M"}})");
  found("broken");
  sources.file = root / "named.json";
  test::write_file(*sources.file, mapping("sdk"));
  EXPECT_EQ(settings().memory.xms, mib);
  EXPECT_EQ(settings().drives.at('D').path, root / "sdk");
}

TEST_F(Search, AnEntryMatchesTheFileNameInAnyCase) {
  found(R"({"programs": {"Tpx.Exe": {"memory": {"xms": "1M"}}, "bc": {"memory": {"xms": "2M"}}}})");
  const std::map<std::string, uint32_t> sizes{
      {"tpx.exe", 1},   {"../bin/TPX.EXE", 1}, {"C:\\BP\\TPX.EXE", 1},
      {"C:TPX.EXE", 1}, {"BC.COM", 2},         {"TPX.COM", 16},
      {"XTPX.EXE", 16}, {"BCC.EXE", 16},       {"", 16}};
  for (const auto& [program, size] : sizes) {
    sources.program = program;
    EXPECT_EQ(settings().memory.xms, size * mib) << program;
  }
}

TEST_F(Search, NullTakesBackAnEarlierSetting) {
  users_file(
      R"({"drives": {"D": "."}, "environment": {"A": "1"}, "memory": {"per_client": "1M"}})");
  given(R"({"drives": {"d": null}, "environment": {"a": null}, "memory": {"per_client": null}})");
  EXPECT_EQ(settings(), Settings{});
}

TEST_F(Trust, AFoundFileMapsItsOwnFolderAndWhatIsInIt) {
  EXPECT_EQ(found(mapping(".")).settings().drives.at('D').path, project);
  for (const std::string& path : {std::string("sub/"), std::string("../project/a/../sub"),
                                  (project / "sub").generic_string()}) {
    EXPECT_EQ(found(mapping(path)).settings().drives.at('D').path, project / "sub") << path;
  }
}

TEST_F(Trust, AFoundFileMapsNothingOutside) {
  for (const char* path : {"..", "/", "sub/../..", R"(..\\..)", "../project2", "~", ".. /x"}) {
    EXPECT_TRUE(found(mapping(path)).is_refused({"line 1: drives.D", "pass it with --config"}))
        << path;
  }
  EXPECT_TRUE(
      found(R"({"programs": {"A.EXE": {"drives": {"D": ".."}}}})").is_refused({"--config"}));
  EXPECT_EQ(given(mapping("..")).settings().drives.at('D').path, root);
}

TEST_F(Trust, ALinkDoesNotLeadOut) {
  fs::create_directories(root / "outside" / "sub");
  fs::create_directories(project);
  std::error_code error;
  fs::create_directory_symlink(root / "outside", project / "link", error);
  if (error) GTEST_SKIP() << "this target cannot make symbolic links";
  fs::create_directory_symlink(root / "later", project / "dangling");
  for (const char* path : {"link", "link/", "link/sub", "absent/../link", "dangling"}) {
    EXPECT_TRUE(found(mapping(path)).is_refused({"may lead out", "--config"})) << path;
  }
  EXPECT_EQ(found(mapping("link/..")).settings().drives.at('D').path, project);
}

TEST_F(Trust, AFoundFileJoinsNoGroup) {
  constexpr std::string_view text = R"({"shared_memory": {"group": "build"}})";
  EXPECT_TRUE(found(text).is_refused({"shared_memory.group", "--config"}));
  EXPECT_EQ(given(text).settings().shared_memory.group, "build");
}

TEST_F(Trust, AFoundFileCannotMakeTheUsersDriveWritable) {
  users_file(R"({"drives": {"C": {"path": "..", "read_only": true}}})");
  EXPECT_TRUE(found(R"({"drives": {"C": {"read_only": false}}})").is_refused({"drives.C"}));
  EXPECT_TRUE(found(R"({"host_drives": true})").is_refused({"host_drives", "--config"}));
  EXPECT_TRUE(found(R"({"drives": {"C": null}})").is_refused({"drives.C", "--config"}));
}

TEST_F(Trust, TheUsersFileStaysTrustedWhenTheSearchFindsIt) {
  users_file(mapping(".."));
  sources.search_folders = {root / "user" / "."};
  EXPECT_EQ(settings().drives.at('D').path, root);
}

TEST_F(Override, ValuesNeedNoQuotes) {
  const Settings result =
      set({"memory.guard_pages=true", "memory.max_handles=9", "memory.xms=1M", "memory.xms=2 MB",
           "environment.a.b=C:\\new=1", "environment.N=null"})
          .settings();
  EXPECT_TRUE(result.memory.guard_pages);
  EXPECT_EQ(result.memory.max_handles, 9U);
  EXPECT_EQ(result.memory.xms, 2 * mib);
  EXPECT_EQ(result.environment.at("A.B"), "C:\\new=1");
  EXPECT_EQ(result.environment.at("N"), "null");
}

TEST_F(Override, DrivesStartAtTheCurrentFolderAndCanBeMadeReadOnly) {
  given("{}");
  sources.overrides.drives = {"d:=a.b", "E=~/dos"};
  const auto drives = set({"drives.D.read_only=true"}).settings().drives;
  EXPECT_EQ(drives.at('D'), (Drive{fs::current_path() / "a.b", true}));
  EXPECT_EQ(drives.at('E').path, platform::full_path(platform::home_folder().value_or(""), "dos"));
}

TEST_F(Override, AMistakeNamesTheOption) {
  EXPECT_TRUE(set({"memory.xms"}).is_refused({"--set memory.xms: write KEY=VALUE"}));
  EXPECT_TRUE(set({"xms=1M"}).is_refused({"--set xms=1M", "did you mean memory.xms?"}));
  EXPECT_TRUE(set({"memory=1M"}).is_refused({"such as memory.extended"}));
  EXPECT_TRUE(set({"drives.Q.read_only=true"}).is_refused({"has no folder"}));
  sources.overrides.drives = {"../sdk"};
  EXPECT_TRUE(is_refused({"--drive ../sdk: write LETTER=FOLDER"}));
}

}  // namespace
}  // namespace dosx::config
