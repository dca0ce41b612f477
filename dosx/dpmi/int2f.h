#pragma once

#include "dosx/dpmi/client.h"

namespace dosx::dpmi {

class Call;
struct Host;

// The host's part of INT 2Fh in both modes, and the "MS-DOS" vendor extension.
class Multiplex {
 public:
  explicit Multiplex(Host& host);

  // In protected mode. False for a function that belongs to real mode.
  bool serve(Client& client);
  // Looks up the vendor name at DS:(E)SI, and leaves its entry in ES:(E)DI.
  bool give_vendor_entry(Call& call) const;

 private:
  void serve_real_mode();
  void serve_vendor_call(Client& client);

  Host& host_;
  RealPtr previous_;
  RealPtr vendor_entry_;
};

}  // namespace dosx::dpmi
