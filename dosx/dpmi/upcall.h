#pragma once

#include "dosx/dpmi/context.h"

namespace dosx::dpmi {

struct Host;

// Leaves whatever runs, in either mode, for the client's locked stack, and notes there how to get
// back. A handler that never returns therefore leaves nothing behind in the host. The caller goes
// on to push the handler's own frame.
void begin_upcall(Host& host, Client& client);

// Gets back, with the handler's general registers. `skip` bytes lie below the note.
void end_upcall(Host& host, uint32_t skip = 0);

}  // namespace dosx::dpmi
