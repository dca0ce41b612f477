// The entry points of libFuzzer, which passes over options that begin with two dashes:
//   --target=NAME   chooses the target
//   --seeds         first writes seeds/ and words.dict to the current folder

#include <fmt/core.h>
#include <sanitizer/common_interface_defs.h>
#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <random>

#include "dosx/dos/names.h"
#include "tests/fuzz/confinement.h"
#include "tests/fuzz/target.h"

// NOLINTBEGIN(readability-identifier-naming)
extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t room);
// NOLINTEND(readability-identifier-naming)

namespace dosx::fuzz {
namespace {

struct Campaign {
  Target target;
  Sandbox sandbox;
};

std::unique_ptr<Campaign> campaign;

Target chosen_target(std::span<char*> arguments) {
  std::string names;
  for (const Target& target : all_targets()) {
    if (std::ranges::count(arguments, fmt::format("--target={}", target.name)) != 0) return target;
    names += fmt::format(" {}", target.name);
  }
  fmt::print(stderr, "the targets are:{}\n", names);
  std::exit(2);
}

void write_seeds(const Target& target) {
  const std::filesystem::path here = std::filesystem::current_path();
  size_t number = 0;
  for (const std::string& seed : target.seeds()) {
    test::write_file(here / "seeds" / std::to_string(number++), seed);
  }
  std::string dictionary = "\"\\x0A\"\n";
  for (const std::string& word : dos::split_path(target.words, " ")) {
    dictionary += '"';
    for (const char letter : word) dictionary += fmt::format("\\x{:02X}", letter);
    dictionary += "\"\n";
  }
  test::write_file(here / "words.dict", dictionary);
}

void confine(const Sandbox& sandbox) {
  setenv("TMPDIR", sandbox.temporary().c_str(), 1);
  // To a guest this is a full disk.
  constexpr rlimit file_size{16 << 20, 16 << 20};
  setrlimit(RLIMIT_FSIZE, &file_size);
  std::signal(SIGXFSZ, SIG_IGN);
  // This starts the symbolizer while programs can still be started.
  std::array<char, 64> name{};
  __sanitizer_symbolize_pc(__builtin_return_address(0), "%f", name.data(), name.size());
  if (!confine_to(std::array{sandbox.root(), std::filesystem::current_path()})) {
    fmt::print(stderr, "fuzzing needs a kernel with Landlock: Linux 5.19 or later\n");
    std::exit(2);
  }
}

void mutate_in_place(std::span<uint8_t> part) {
  LLVMFuzzerMutate(part.data(), part.size(), part.size());
}

// Our own images are mostly padding, so the place is chosen among the bytes that are not zero.
size_t mutate_image(std::span<uint8_t> bytes, std::minstd_rand& random) {
  constexpr size_t headers = 0x200;
  const size_t range = random() % 3 == 0 ? std::min(bytes.size(), headers) : bytes.size();
  size_t at = random() % range;
  for (int tries = 0; tries < 32 && bytes[at] == 0; ++tries) at = random() % range;
  at -= std::min<size_t>(at, random() % 4);
  mutate_in_place(bytes.subspan(at, std::min<size_t>(bytes.size() - at, 2U << random() % 4)));
  return bytes.size();
}

size_t mutate_records(std::span<uint8_t> room, size_t size, std::minstd_rand& random) {
  const size_t count = size / record_size;
  const auto pick = [&] { return room.subspan(random() % count * record_size); };
  const std::span from = pick();
  const size_t rest = count * record_size - (room.size() - from.size());
  const auto choice = random() % 8;
  if (choice == 0 && count > 1) {
    std::memmove(from.data(), &from[0] + record_size, rest - record_size);
    return (count - 1) * record_size;
  }
  if (choice > 3 || (count + 1) * record_size > room.size()) {
    mutate_in_place(from.subspan(random() % (record_size - 3), 4));
    return count * record_size;
  }
  const std::span added = room.subspan(count * record_size, record_size);
  std::ranges::copy(pick().first(record_size), added.begin());
  for (uint8_t& byte : added) {
    if (random() % 3 < choice) byte = static_cast<uint8_t>(random() >> 8U);
  }
  if (random() % 2 == 0) std::rotate(from.begin(), added.begin(), added.end());
  return (count + 1) * record_size;
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming)

// Memory that is new to the process costs more than all else that a short run does.
extern "C" const char* __asan_default_options() {
  return "quarantine_size_mb=16:malloc_context_size=4:allocator_release_to_os_interval_ms=-1";
}

extern "C" int LLVMFuzzerInitialize(const int* count, char*** words) {
  const std::span arguments(*words, static_cast<size_t>(*count));
  const Target target = chosen_target(arguments);
  if (std::ranges::count(arguments, std::string_view("--seeds")) != 0) write_seeds(target);
  campaign = std::make_unique<Campaign>();
  campaign->target = target;
  confine(campaign->sandbox);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  try_input(campaign->target, campaign->sandbox, input);
  return 0;
}

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t room, unsigned seed) {
  std::minstd_rand random(seed);
  const Target& target = campaign->target;
  room = std::min(room, std::max(size, target.longest_input));
  if (size >= record_size && size <= room && target.shape != Shape::text) {
    if (target.shape == Shape::records) return mutate_records({data, room}, size, random);
    if (random() % 8 != 0) return mutate_image({data, size}, random);
  }
  return LLVMFuzzerMutate(data, size, room);
}

// NOLINTEND(readability-identifier-naming)

}  // namespace dosx::fuzz
