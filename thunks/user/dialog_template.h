#pragma once

#include "thunks/common/win32.h"

namespace dosx::thunks::user {

struct DialogTemplate {
  std::string bytes;  // A DLGTEMPLATEEX and its items.
  std::string class_name;
  std::string menu;  // The name of a resource, spelled as in NeFile::Resource, or empty.

  const DLGTEMPLATE* get() const { return reinterpret_cast<const DLGTEMPLATE*>(bytes.data()); }
};

// Empty if the 16-bit template is cut short, or names a class that a guest may not use.
std::optional<DialogTemplate> convert_dialog_template(Kernel& kernel, std::string_view guest);

}  // namespace dosx::thunks::user
