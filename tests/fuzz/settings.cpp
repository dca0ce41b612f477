// dosx.json, as a file that came with a download. No machine is started with what it maps.

#include "config/loader.h"
#include "dosx/platform/files.h"
#include "tests/fuzz/target.h"

namespace dosx::fuzz {
namespace {

Seeds settings_seeds() {
  Seeds seeds = files_under(test::source_path("config/examples"), ".json");
  seeds.push_back(test::read_file(test::source_path("examples/dosx.json")));
  seeds.push_back(config::to_json({}));
  seeds.emplace_back(R"({"drives": {"C": ".", "D": {"path": "sub/../x", "read_only": true}},
    /* a */ "programs": {"P.EXE": {"environment": {"A": "\u00e9\\", "B": null},},}})");
  seeds.emplace_back("\xFF\xFE{\0}\0", 6);
  return seeds;
}

bool run_settings(Sandbox& sandbox, std::string_view input) {
  const std::filesystem::path file = sandbox.drive() / "dosx.json";
  test::write_file(file, input);
  std::filesystem::create_directory_symlink("../outside", sandbox.drive() / "out");
  const auto settings = config::load({.search_folders = {sandbox.drive()}, .program = "P.EXE"});
  if (!settings) {
    require_printable(settings.error().message);
    return false;
  }
  require(settings->shared_memory.group.empty(), "a file that was only found joined a group");
  for (const auto& [letter, drive] : settings->drives) {
    const std::string real = platform::real_path(drive.path).value_or(drive.path);
    require(platform::path_within(real, sandbox.drive()).has_value(),
            "a file that was only found mapped the outside");
  }
  const std::string printed = config::to_json(*settings);
  require_printable(printed);
  test::write_file(file, printed);
  const auto again = config::load({.file = file});
  require(again && *again == *settings, "the printed settings do not load back");
  return true;
}

}  // namespace

Target settings_target() {
  return {"settings",
          Shape::text,
          0x800,
          settings_seeds,
          run_settings,
          R"(null true false // /* */ \u \ud800 1e999 KiB MiB GiB ../ out ~/ "path": "programs": )"
          R"("drives": "environment": "group": "version": "$schema":)"};
}

}  // namespace dosx::fuzz
