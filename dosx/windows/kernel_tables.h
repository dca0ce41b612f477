#pragma once

#include <vector>

#include "dosx/dpmi/host.h"
#include "dosx/ne/ne_file.h"

// Reads the tables of a running Windows 3.x. Each lies in a segment of its own and has a signature,
// so they are found through the LDT.
namespace dosx::windows {

// The handles of the tasks that have a message queue.
std::vector<Selector> find_tasks(dpmi::Host& host);

// Where a function of a loaded module is. Its segment need not be present.
std::optional<FarAddress> find_export(dpmi::Host& host, const ne::NeFile& file, uint16_t ordinal);

}  // namespace dosx::windows
