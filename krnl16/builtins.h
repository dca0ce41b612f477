#pragma once

#include <map>
#include <string>
#include <vector>

#include "dosx/abi/export.h"

namespace dosx::krnl16 {

struct Kernel;

using Export = abi::Export<Kernel>;
using Exports = std::vector<Export>;

inline constexpr abi::Binder<Kernel, abi::Convention::left_to_right> far_pascal;
inline constexpr abi::Binder<Kernel, abi::Convention::right_to_left> far_cdecl;

inline Export constant(uint16_t ordinal, std::string_view name, uint16_t (*value)(Kernel&)) {
  return {.prototype = {ordinal, name}, .constant = value};
}

// A module whose functions are host code.
struct Builtin {
  std::string name;
  std::map<uint16_t, Export> exports;
  // A file of this name is loaded in its place, if there is one.
  bool yields_to_file = false;
  // What it lacks is lacking because there is no desktop.
  bool needs_desktop = false;

  void add(const Exports& more);
  // Both also know the functions that the original has and this lacks. The name is in upper case.
  uint16_t ordinal_of(std::string_view function) const;
  std::string name_of(uint16_t ordinal) const;
};

class Builtins {
 public:
  // Makes the module if there is none.
  Builtin& operator[](std::string_view name);
  const Builtin* find(std::string_view name) const;

  // Gives INI text for what a section of WIN.INI lacks and the host knows. It may be empty.
  std::string (*host_profile)(std::string_view section) = nullptr;

 private:
  std::map<std::string, Builtin, std::less<>> modules_;
};

// KERNEL, WIN87EM, the windowless part of USER, the Family API, and the rest of Windows by name.
Builtins standard_builtins();

// The exports of the original, as words: a number sets the ordinal, and each name advances it.
std::string_view original_exports(std::string_view module);

}  // namespace dosx::krnl16
