#include "dosx/platform/code_memory.h"

#include <sys/mman.h>

#include <cerrno>
#include <system_error>

namespace dosx::platform {

void CodeMemory::permit(size_t offset, size_t size, Use use) {
  if (mprotect(data() + offset, size, PROT_READ | (use == Use::write ? PROT_WRITE : PROT_EXEC)) !=
      0) {
    throw std::system_error(errno, std::generic_category(), "cannot get executable memory");
  }
}

}  // namespace dosx::platform
