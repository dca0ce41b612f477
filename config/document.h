#pragma once

#include <string_view>

#include "config/settings.h"
#include "config/types.h"
#include "config/value.h"

// Applying one source of settings over the earlier ones. Both functions throw a Mistake.
namespace dosx::config {

// A whole dosx.json, and then its entries for `program`. The other entries are only checked.
void apply_document(const Value& document, std::string_view program, const Origin& origin,
                    Settings& settings);

// One KEY=VALUE of the command line.
void apply_assignment(std::string_view assignment, const Origin& origin, Settings& settings);

}  // namespace dosx::config
