#pragma once

#include <deque>

#include "dosx/dos/open_file.h"
#include "dosx/pc/machine.h"

namespace dosx::dos {

// The host's standard streams that are not terminals, as files. A write never blocks: what the
// host does not take soon is held here, and DOS serves no further call until it has gone.
class Redirection final : public pc::Peripheral {
 public:
  Redirection(pc::Machine& machine, platform::Streams& streams);

  // Null for a terminal.
  std::shared_ptr<OpenFile> open(platform::Standard stream);
  Result<size_t> write(platform::Standard stream, std::span<const uint8_t> bytes);
  // Waits a moment for the host to take what is held. True once it has.
  bool drain();

  platform::Duration advance(platform::Duration now) override;

 private:
  struct Held {
    platform::Standard stream;
    std::vector<uint8_t> bytes;
  };

  platform::Streams::Written send(platform::Standard stream, std::span<const uint8_t> bytes,
                                  platform::Duration wait);
  bool drain(platform::Duration wait);

  pc::Machine& machine_;
  platform::Streams& streams_;
  std::deque<Held> held_;
};

}  // namespace dosx::dos
