// Program files, which are loaded and then run for a moment.

#include "krnl16/resources.h"
#include "krnl16/sides.h"
#include "tests/fuzz/short_run.h"
#include "tests/fuzz/target.h"

namespace dosx::fuzz {
namespace {

bool is_ne(const std::string& file) { return static_cast<bool>(ne::NeFile::parse(file)); }

// A COM file behind a header that gives it the same registers, and has one relocation.
std::string as_mz(const std::string& com) {
  constexpr uint16_t psp = 0xFFF0;
  constexpr size_t header_size = 0x20;
  const auto size = static_cast<uint32_t>(header_size + com.size());
  const std::array<uint16_t, header_size / 2> header{0x5A4D,
                                                     low_word(size % 512),
                                                     low_word((size + 511) / 512),
                                                     1,
                                                     2,
                                                     0x1000,
                                                     0xFFFF,
                                                     psp,
                                                     0xFFFE,
                                                     0,
                                                     0x100,
                                                     psp,
                                                     0x1C,
                                                     0,
                                                     0xFE00};
  return std::string(reinterpret_cast<const char*>(header.data()), header_size) + com;
}

Seeds mz_seeds() {
  Seeds seeds = files_under(test::guest_path(""), ".exe");
  std::erase_if(seeds, is_ne);
  for (const char* folder : {"guests", "examples"}) {
    for (const std::string& com : files_under(test::build_path(folder), ".com")) {
      seeds.push_back(as_mz(com));
    }
  }
  seeds.push_back(test::read_file(test::guest_path("dos/show.com")));
  return seeds;
}

bool run_mz(Sandbox& sandbox, std::string_view input) {
  const std::string name = input.starts_with("MZ") ? "P.EXE" : "P.COM";
  test::write_file(sandbox.drive() / name, input);
  krnl16::sides_of(sandbox.drive() / name);
  ShortRun run(sandbox, variant_of(input));
  const auto started = run.system().dos.start(name, {});
  if (started) run.run();
  return static_cast<bool>(started);
}

Seeds ne_seeds() {
  Seeds seeds = files_under(test::guest_path(""), ".exe");
  seeds.push_back(test::read_file(test::guest_path("krnl16/counter.dll")));
  std::erase_if(seeds, std::not_fn(is_ne));
  return seeds;
}

void read_resources(const ne::NeFile& file) {
  constexpr size_t most_searches = 64;
  const std::span all(file.resources);
  for (const auto& resource : all.first(std::min(all.size(), most_searches))) {
    require(krnl16::find_resource(file, resource.type, resource.name) != nullptr &&
                krnl16::find_resource(file, resource.handle) == &resource,
            "a resource cannot be found");
    require(std::string(file.data_of(resource)).size() <= resource.size,
            "a resource is longer than its entry says");
  }
  // A name that no entry has is looked for in the table of names.
  krnl16::find_resource(file, "#2", "ABSENT");
}

// A library takes the place of the one that a program of ours loads.
bool run_ne(Sandbox& sandbox, std::string_view input) {
  static const std::string library = test::read_file(test::guest_path("krnl16/counter.dll"));
  static const std::string user = test::read_file(test::guest_path("krnl16/loader.exe"));
  auto file = ne::NeFile::parse(std::string(input));
  if (!file) return false;
  const bool is_library = file->is_library();
  read_resources(*file);
  test::write_file(sandbox.drive() / "COUNTER.DLL", is_library ? input : library);
  test::write_file(sandbox.drive() / "P.EXE", is_library ? user : input);
  krnl16::sides_of(sandbox.drive() / "P.EXE");

  const uint8_t variant = variant_of(input);
  ShortRun run(sandbox, variant);
  krnl16::Launcher& launcher = run.system().krnl16;
  if (variant % 8 == 0) {
    if (const auto list = launcher.list_imports("C:\\P.EXE")) require_printable(*list);
  }
  if (launcher.start("C:\\P.EXE", {})) run.run();
  return true;
}

}  // namespace

Target mz_target() { return {"mz", Shape::image, 0x4000, mz_seeds, run_mz}; }
Target ne_target() { return {"ne", Shape::image, 0x8000, ne_seeds, run_ne}; }

}  // namespace dosx::fuzz
