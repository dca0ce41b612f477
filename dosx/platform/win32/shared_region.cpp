#include "dosx/platform/shared_region.h"

#include <windows.h>
// These two need windows.h first.
#include <aclapi.h>
#include <fmt/core.h>
#include <sddl.h>

#include <array>
#include <cstring>
#include <system_error>

namespace dosx::platform {
namespace {

template <auto release>
struct ReleasedBy {
  void operator()(void* resource) const { release(resource); }
};
using KernelObject = std::unique_ptr<void, ReleasedBy<CloseHandle>>;
using LocalMemory = std::unique_ptr<void, ReleasedBy<LocalFree>>;
using SectionView = std::unique_ptr<void, ReleasedBy<UnmapViewOfFile>>;

void require_success(bool succeeded, const char* deed) {
  if (succeeded) return;
  const auto error = static_cast<int>(GetLastError());
  throw std::system_error(error, std::system_category(), fmt::format("cannot {}", deed));
}

std::string sid_text(PSID sid) {
  char* text = nullptr;
  require_success(ConvertSidToStringSidA(sid, &text) != 0, "name a user");
  const LocalMemory memory(text);
  return text;
}

std::string current_user_sid() {
  HANDLE token = nullptr;
  require_success(OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &token) != 0, "find the user");
  const KernelObject open_token(token);
  struct {
    TOKEN_USER user;
    std::array<uint8_t, SECURITY_MAX_SID_SIZE> sid;
  } answer{};
  DWORD size = 0;
  require_success(GetTokenInformation(token, TokenUser, &answer, sizeof answer, &size) != 0,
                  "find the user");
  return sid_text(answer.user.User.Sid);
}

// A section of the paging file, a mutex, and an event for each seat that exists while it is taken.
// Windows removes each of them with its last handle.
class SharedSection final : public SharedRegion {
 public:
  SharedSection(std::string_view name, size_t size)
      : user_(current_user_sid()), name_("Local\\" + shared_object_name(user_, name)) {
    const std::string only_user = fmt::format("O:{0}D:P(A;;GA;;;{0})", user_);
    require_success(
        ConvertStringSecurityDescriptorToSecurityDescriptorA(
            only_user.c_str(), SDDL_REVISION_1, &security_.lpSecurityDescriptor, nullptr) != 0,
        "describe the group's access rights");
    descriptor_.reset(security_.lpSecurityDescriptor);
    mutex_ = own(CreateMutexA(&security_, FALSE, (name_ + ".mutex").c_str()));
    section_ = own(CreateFileMappingA(INVALID_HANDLE_VALUE,  // NOLINT(performance-no-int-to-ptr)
                                      &security_, PAGE_READWRITE | SEC_RESERVE, 0,
                                      static_cast<DWORD>(size), name_.c_str()));
    view_.reset(MapViewOfFile(section_.get(), FILE_MAP_WRITE, 0, 0, size));
    require_success(view_ != nullptr, "map the group's memory");
  }

  uint8_t* data() override { return static_cast<uint8_t*>(view_.get()); }

  void commit(size_t offset, size_t size) override {
    require_success(VirtualAlloc(data() + offset, size, MEM_COMMIT, PAGE_READWRITE) != nullptr,
                    "get memory for a shared block");
  }

  void clear(size_t offset, size_t size) override {
    commit(offset, size);
    std::memset(data() + offset, 0, size);
  }

  // A section's pages cannot be decommitted, but this keeps them out of the paging file.
  void discard(size_t offset, size_t size) override {
    VirtualAlloc(data() + offset, size, MEM_RESET, PAGE_READWRITE);
  }

  // WAIT_ABANDONED, after the death of the last holder, is success too.
  void lock() override {
    require_success(WaitForSingleObject(mutex_.get(), INFINITE) != WAIT_FAILED, "lock the group");
  }
  void unlock() override { ReleaseMutex(mutex_.get()); }

  void take_seat(unsigned seat) override {
    seat_ = own(CreateEventA(&security_, TRUE, FALSE, seat_name(seat).c_str()));
  }

  // Asks for the wrong type of object, which fails either way: a handle to the event would keep it
  // in being after its owner's death.
  bool is_seat_taken(unsigned seat) override {
    const KernelObject stranger(OpenMutexA(SYNCHRONIZE, FALSE, seat_name(seat).c_str()));
    return stranger != nullptr || GetLastError() != ERROR_FILE_NOT_FOUND;
  }

 private:
  std::string seat_name(unsigned seat) const { return fmt::format("{}.seat{}", name_, seat); }

  // Another user could have made the object first, open to all, in order to listen in.
  KernelObject own(HANDLE handle) const {
    require_success(handle != nullptr, "open the group's objects");
    KernelObject object(handle);
    PSID owner = nullptr;
    PSECURITY_DESCRIPTOR descriptor = nullptr;
    GetSecurityInfo(handle, SE_KERNEL_OBJECT, OWNER_SECURITY_INFORMATION, &owner, nullptr, nullptr,
                    nullptr, &descriptor);
    const LocalMemory memory(descriptor);
    if (owner == nullptr || sid_text(owner) != user_) {
      throw std::runtime_error(name_ + " belongs to another user; choose another group name");
    }
    return object;
  }

  std::string user_;
  std::string name_;
  SECURITY_ATTRIBUTES security_{.nLength = sizeof(SECURITY_ATTRIBUTES)};
  LocalMemory descriptor_;
  KernelObject mutex_;
  KernelObject section_;
  SectionView view_;
  KernelObject seat_;
};

}  // namespace

std::unique_ptr<SharedRegion> open_shared_region(std::string_view name, size_t size) {
  return std::make_unique<SharedSection>(name, size);
}

}  // namespace dosx::platform
