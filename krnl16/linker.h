#pragma once

#include "krnl16/modules.h"

namespace dosx::krnl16 {

// Puts the segments of modules into memory, and binds them to each other and to host functions.
class Linker {
 public:
  explicit Linker(Kernel& kernel) : kernel_(kernel) {}

  // Gives every segment its selector. They are consecutive, as huge arrays need.
  bool place_segments(Module& module);
  // Once the imports are placed.
  bool preload_segments(Module& module);
  // Loads a segment that is not present. False if this is no such segment, or memory is short.
  bool load_on_demand(Selector selector);

  // A fresh automatic data segment for a program that is running already.
  bool add_instance(Module& module);
  void remove_instance(Module& module, Handle instance);

  // A constant is the address's offset, and its selector too.
  std::optional<abi::Far> find_export(const Module& module, const Import& wanted);

 private:
  bool fill(Module& module, uint16_t number);
  void relocate(const Module& module, const NeFile::Fixup& fixup, std::string& bytes);
  abi::Far target_of(const Module& module, const ne::Relocation& relocation);
  abi::Far entry_of(const Builtin& module, const Export& function);
  abi::Far missing_entry(const Module& module, const Import& wanted);

  Kernel& kernel_;
  std::map<const Export*, abi::Far> entries_;
  std::map<std::string, abi::Far> missing_;
};

// The function that a guest asks for by name, by number or by "#number".
Import import_named(const abi::Text& name);

// Such as "USER.41 CREATEWINDOW". `builtin` may be null.
std::string describe_import(std::string_view module, const Builtin* builtin, const Import& import);

}  // namespace dosx::krnl16
