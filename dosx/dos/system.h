#pragma once

#include "dosx/dos/country.h"
#include "dosx/dos/fcb_files.h"
#include "dosx/dos/processes.h"
#include "dosx/dos/search.h"
#include "dosx/dos/sessions.h"
#include "dosx/dos/xms.h"

namespace dosx::dos {

// Every part of DOS. Most of them take their room in the data segment as they are built.
struct System {
  System(pc::Machine& host, pc::Console& screen, const config::Settings& settings,
         platform::Streams& streams);

  pc::Machine& machine;
  pc::Console& console;
  memory::AddressSpace& memory = machine.memory;
  Ration::Supply shell_memory;
  DataSegment data{memory};
  Sessions sessions{machine};
  WallClock clock{machine.clock};
  Country country{machine, data};
  Devices devices{machine, data, console, clock};
  Redirection redirection;
  Drives drives;
  FileTable files{machine.log, data, devices, drives, clock};
  FcbFiles fcbs{memory, drives, devices};
  Arena arena{memory, data.lists};
  Processes processes{machine, sessions, data, arena, drives, files};
  Xms xms;
  RealPtr xms_entry = add_xms_entry(machine, xms, data.reserve(xms_entry_size));

  std::string shell_path = drives.current_directory(drives.current()) + "COMMAND.COM";

  // Whether the user's Ctrl-C comes as a key. Otherwise keys are looked at only when CON is read.
  bool has_terminal;
  std::vector<uint8_t> transfer_buffer = std::vector<uint8_t>(UINT16_MAX);
  bool verify_writes = false;
  std::optional<LineEditor> line_input;  // Of function 0Ah, while it waits for keys.
  bool skip_line_feed = false;           // After the CR that ended a redirected line.

  struct LongSearch {
    Search search;
    uint16_t owner;
  };
  std::map<uint16_t, LongSearch> long_searches;  // By the handle of function 714Eh.
};

}  // namespace dosx::dos
