#pragma once

#include "dosx/dpmi/client.h"

namespace dosx::dpmi {
struct Host;
}

namespace dosx::dpmi::translate {

// Stands in for a client's mouse handlers in real mode: the packet handler of the PS/2 BIOS
// (INT 15h function C207h) and the event handler of INT 33h.
class Mice {
 public:
  explicit Mice(Host& host);

  // Each returns what real mode is to be given, which is null for a null handler.
  RealPtr set_packet_handler(Client& client, FarAddress handler) {
    return packets_.set(client, handler);
  }
  RealPtr set_event_handler(Client& client, FarAddress handler) {
    return events_.set(client, handler);
  }
  FarAddress event_handler(const Client& client) const;
  void release(const Client& client);

 private:
  struct Handler {
    ClientId client;
    FarAddress address;
  };
  struct Route {
    uint8_t argument_count;
    RealPtr entry;
    RealPtr return_stub;
    std::optional<Handler> handler;

    RealPtr set(const Client& owner, FarAddress address);
  };

  void call(const Route& route);

  Host& host_;
  Route packets_{4};
  Route events_{0};
};

}  // namespace dosx::dpmi::translate
