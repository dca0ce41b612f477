#pragma once

#include <functional>
#include <vector>

#include "dosx/dpmi/context.h"
#include "dosx/dpmi/error.h"

namespace dosx::dpmi {

struct Host;

// The structure of function 0C00h.
struct ProviderEntry {
  struct Side {
    cpu::Descriptor data;
    cpu::Descriptor code;  // All zero if clients of this width are not served.
    uint32_t offset;       // The 16-bit side has a word, and a reserved one.
  };
  Side narrow;
  Side wide;
};
static_assert(sizeof(ProviderEntry) == 40);

// Resident service providers, which are told of every later client's start and end.
class Providers {
 public:
  explicit Providers(Host& host);

  Result<void> enrol(ClientId id, const ProviderEntry& entry);
  bool is_registered(ClientId id) const;
  // The client has gone resident.
  void install(const Client& client);
  // Those that went resident in a session which has ended.
  void unload(dos::SessionId session);

  // Both call each provider in turn. The first then resumes the client, the second runs `finish`.
  void announce_start(Client& client);
  void announce_end(Client& client, std::function<void()> finish);
  void forget(const Client& client);

 private:
  struct Provider {
    ClientId id;
    ProviderEntry entry;
    bool installed = false;
    dos::SessionId session{};
  };
  // A provider as one client addresses it.
  struct Link {
    ClientId provider;
    FarAddress code;
    Selector data;
  };
  // A client's providers, and how far a round of calls to them has got.
  struct Round {
    std::vector<Link> links;
    size_t next = 0;
    Context resume;
    std::function<void()> finish;  // Empty in the round at the start.
  };

  void call_next(Client& client);
  void on_return(Client& client);

  Host& host_;
  RealPtr return_stub_;
  std::vector<Provider> providers_;
  std::map<ClientId, Round> rounds_;
};

}  // namespace dosx::dpmi
