#pragma once

#include <map>

#include "config/settings.h"
#include "dosx/dpmi/client.h"
#include "dosx/dpmi/error.h"
#include "dosx/dpmi/shared/group.h"

namespace dosx::dpmi {

struct Host;

enum class SharedHandle : uint32_t {};

// This machine's clients in its group of shared blocks: functions 0D00h to 0D03h.
class SharedMemory {
 public:
  struct Allocation {
    uint32_t length;
    SharedHandle handle;
    Linear address;
  };

  SharedMemory(Host& host, const config::Settings& settings);

  Result<Allocation> allocate(ClientId client, std::string_view name, uint32_t length);
  Result<void> free(ClientId client, SharedHandle handle);
  Result<void> try_serialize(ClientId client, SharedHandle handle, Serialization kind);
  // Parks the client in a loop where it takes interrupts, and from which it returns from INT 31h.
  Result<void> wait(ClientId client, SharedHandle handle, Serialization kind);
  Result<void> end_serialization(ClientId client, SharedHandle handle, Serialization kind);
  Result<void> cancel(ClientId client, SharedHandle handle, Serialization kind);

  uint32_t handles(ClientId client) const;
  void release(ClientId client);

 private:
  struct Use {
    ClientId client;
    SharedBlock block;
  };
  struct Claim {
    ClientId client;
    SharedBlockId block;
    Serialization kind;
    auto operator<=>(const Claim&) const = default;
  };

  Result<Claim> claim_of(ClientId client, SharedHandle handle, Serialization kind) const;
  void poll(Client& client);

  Host& host_;
  SharedGroup group_;
  uint32_t max_handles_;
  RealPtr wait_loop_;
  std::map<SharedHandle, Use> uses_;
  std::map<Claim, uint32_t> held_;  // How deeply.
  std::map<SharedRequestId, Claim> waiting_;
  uint32_t last_handle_ = 0;
  uint32_t polls_ = 0;
};

}  // namespace dosx::dpmi
