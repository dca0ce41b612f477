#pragma once

#include <span>
#include <string>
#include <vector>

#include "tests/fuzz/sandbox.h"

namespace dosx::fuzz {

using Seeds = std::vector<std::string>;

// What a mutation should leave in place.
enum class Shape : uint8_t {
  text,
  image,    // Its tables hold offsets, so most changes must not move anything.
  records,  // Of record_size bytes each.
};
inline constexpr size_t record_size = 20;

// Makes one of an enumeration's values, which end with `count`, of any byte.
template <typename Kind>
Kind wrapped(Kind kind) {
  return static_cast<Kind>(static_cast<uint8_t>(kind) % static_cast<uint8_t>(Kind::count));
}

struct Target {
  std::string_view name;
  Shape shape;
  size_t longest_input;
  Seeds (*seeds)();
  // Gives whether the input got past the checks at the door. Any exception is a finding.
  bool (*run)(Sandbox& sandbox, std::string_view input);
  std::string_view words;  // For the fuzzer's dictionary, with spaces between them.
};

Target mz_target();
Target ne_target();
Target resources_target();
Target settings_target();
Target script_target();
Target batch_target();
Target text_target();
Target pif_target();
Target hand_off_target();
Target paths_target();
Target cpu_target();
Target int21_target();
Target int31_target();
Target kernel_target();

std::vector<Target> all_targets();

// Runs one input in a fresh drive, and checks that it touched nothing else.
bool try_input(const Target& target, Sandbox& sandbox, std::string_view input);

// The contents of each file in or under `folder` whose name ends with `ending`, in order of name.
Seeds files_under(const std::filesystem::path& folder, std::string_view ending);

// Both throw. Printable text is UTF-8 with no control character but the line feed.
void require(bool holds, std::string_view what);
void require_printable(std::string_view message);

}  // namespace dosx::fuzz
