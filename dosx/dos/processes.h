#pragma once

#include <bitset>

#include "dosx/dos/arena.h"
#include "dosx/dos/environment.h"
#include "dosx/dos/file_table.h"
#include "dosx/dos/kernel.h"
#include "dosx/dos/loader.h"

namespace dosx::dos {

inline constexpr uint16_t dos_version = 0x0005;  // The minor number is in the high byte.

namespace vector {
inline constexpr uint8_t dos = 0x21;
inline constexpr uint8_t terminate = 0x22;
inline constexpr uint8_t control_c = 0x23;
inline constexpr uint8_t critical_error = 0x24;
inline constexpr uint8_t idle = 0x28;
}  // namespace vector

// Function 4Dh reports these in AH.
enum class Ending : uint8_t { normal, control_c, critical_error, resident };

// What a host shell reports of a command that Ctrl-C ended: 128 and SIGINT.
inline constexpr uint8_t interrupted_status = 130;

struct Program {
  std::string path;
  Image image;
};

// What a parent hands to its child.
struct Bequest {
  Environment environment;
  CommandTail tail{};
  FcbHead first_fcb{};
  FcbHead second_fcb{};

  // Sets the tail, which is cut to fit, and the FCBs that a shell would make of it.
  void set_tail(std::string_view text);
};

// PSPs, and the starting and ending of programs. As in DOS, all that links a child to its parent
// lies in their PSPs and on the parent's stack.
class Processes {
 public:
  struct Child {
    uint16_t psp;
    RealPtr stack;
    RealPtr entry;
    uint16_t drive_validity;  // For AX.
  };

  Processes(pc::Machine& machine, Sessions& sessions, DataSegment& data, Arena& arena,
            Drives& drives, FileTable& files);

  // Makes the process that stands for the host's shell, and makes it current.
  void create_root();
  void observe_end(EndObserver observer) { observers_.push_back(std::move(observer)); }

  // Leaves the caller's registers on its stack, where the end of a child will find them.
  void save_caller();
  void restore_caller();

  Result<Program> read_program(std::string_view path);
  // Makes the child the current process. Its end will resume at the caller's CS:IP.
  Result<Child> load(const Program& program, const Bequest& bequest);
  void enter(const Child& child);
  void end(uint8_t code, Ending ending);
  void stay_resident(uint8_t code, uint16_t paragraphs);

  // Moves a process's environment to a new block with these strings.
  Result<void> set_environment(uint16_t psp, const Environment& environment,
                               std::string_view program);

  bool is_djgpp(uint16_t psp) const { return is_djgpp_[psp]; }

  // Functions 26h and 55h.
  void copy_psp(uint16_t segment);
  void create_child_psp(uint16_t segment, uint16_t memory_end);

 private:
  Psp fresh_psp(uint16_t segment, Psp psp);
  RealPtr add_cpm_entry();
  Result<uint16_t> place_environment(const Environment& environment, std::string_view program,
                                     uint16_t owner);
  Result<uint16_t> allocate_program(const Image& image);

  pc::Machine& machine_;
  DataSegment& data_;
  Arena& arena_;
  Drives& drives_;
  FileTable& files_;
  RealPtr cpm_entry_;
  std::bitset<0x10000> is_djgpp_;  // By PSP.
  std::vector<EndObserver> observers_;
};

}  // namespace dosx::dos
