#pragma once

#include "dosx/abi/far_ptr.h"
#include "dosx/ne/ne_file.h"

namespace dosx::krnl16 {

using ne::NeFile;

// `type` and `name` are spelled as in NeFile::Resource.
const NeFile::Resource* find_resource(const NeFile& file, std::string_view type,
                                      std::string_view name);
const NeFile::Resource* find_resource(const NeFile& file, uint16_t handle);
// The spelling of a type or a name that the guest passes.
std::string resource_name(const abi::Text& name);

}  // namespace dosx::krnl16
