#pragma once

#include "installer/changes.h"

// What each form of `dosx setup` changes. `program` is the dosx.exe to be used.
namespace dosx::installer {

void hook_wine(Changes& changes, const std::filesystem::path& program, bool takes_win16);
void hook_otvdm(Changes& changes, const std::filesystem::path& program,
                const std::filesystem::path& folder);
void hook_windows(Changes& changes, const std::filesystem::path& program, bool goes_first,
                  const Report& report);
void add_to_path(Changes& changes, const std::filesystem::path& program, bool for_all_users,
                 const Report& report);

}  // namespace dosx::installer
