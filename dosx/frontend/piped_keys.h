#pragma once

#include "dosx/pc/board.h"
#include "dosx/platform/streams.h"

namespace dosx::frontend {

// With no terminal, window or script, a guest that waits for a key gets a byte of standard input.
class PipedKeys final : public pc::Peripheral {
 public:
  PipedKeys(pc::Machine& machine, pc::Board& board, platform::Streams& streams);

  void give_way() { active_ = false; }
  platform::Duration advance(platform::Duration now) override;

 private:
  pc::Log& log_;
  pc::Board& board_;
  platform::Streams& streams_;
  uint64_t reads_ = 0;
  uint32_t unanswered_ = 0;
  uint8_t previous_ = 0;
  bool active_ = true;
};

}  // namespace dosx::frontend
