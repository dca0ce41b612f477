#pragma once

#include "dosx/pc/call.h"
#include "dosx/pc/video/screen.h"

// INT 10h.
namespace dosx::pc {

using VideoService = Service<void(Screen&, Call&)>;

void install_video_bios(Screen& screen);

// Functions 0Bh and 10h.
void set_cga_palette(Screen& screen, Call& call);
void serve_palette(Screen& screen, Call& call);
// Functions 1Bh and 1Ch.
void report_video_state(Screen& screen, Call& call);
void keep_video_state(Screen& screen, Call& call);

}  // namespace dosx::pc
