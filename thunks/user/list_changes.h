#pragma once

#include "thunks/user/messages.h"

// Wine's lists go on with an item after a callback, though the program may have added or removed
// some meanwhile.
namespace dosx::thunks::user {

// Whether the message adds or removes items, on a host that needs care for that.
bool is_risky_change(UINT number);

// Passes such a message on with `change`. It is refused while the list's owner deals with one of
// its items, and the list keeps room for as many items as it has had.
uint32_t change_list(Kernel& kernel, HWND list, UINT number, const Receiver& receiver,
                     const std::function<uint32_t()>& change);

}  // namespace dosx::thunks::user
