#pragma once

#include <span>

#include "dosx/pc/devices/mouse.h"
#include "dosx/pc/frame.h"
#include "dosx/platform/input.h"

namespace dosx::frontend {

// Fits frames into a window, in a monitor's shape of 4:3 and between black bars. Pixels stay sharp
// and evenly sized, because only a window pixel that straddles two of them is a mixture.
class Scaler {
 public:
  struct Rows {
    int first = 0;
    std::span<const uint32_t> pixels;
  };

  // The rows of the window that differ from the last time, or all of them.
  Rows scale(pc::Frame frame, platform::Size window, bool everything);
  // The frame's pixel under a point of the window, or the nearest one.
  pc::Point to_frame(int x, int y) const;

 private:
  struct Tap {
    uint32_t index;
    uint32_t next_share;  // Out of 256.
  };
  struct Axis {
    int margin = 0;
    std::vector<Tap> taps;

    static Axis between(uint32_t source, int target, int room);
    int source_of(int position) const;
  };

  void draw_row(size_t y);

  pc::Frame frame_;
  platform::Size window_;
  Axis across_;
  Axis down_;
  std::vector<uint32_t> canvas_;
  std::vector<uint32_t> mixed_row_;
};

}  // namespace dosx::frontend
