#include "dosx/platform/code_memory.h"

#include <windows.h>

#include <system_error>

namespace dosx::platform {

void CodeMemory::permit(size_t offset, size_t size, Use use) {
  pages_.prepare(offset, size);
  const DWORD protection = use == Use::write ? PAGE_READWRITE : PAGE_EXECUTE_READ;
  DWORD before = 0;
  if (VirtualProtect(data() + offset, size, protection, &before) == 0) {
    throw std::system_error(static_cast<int>(GetLastError()), std::system_category(),
                            "cannot get executable memory");
  }
  if (use == Use::execute) FlushInstructionCache(GetCurrentProcess(), data() + offset, size);
}

}  // namespace dosx::platform
