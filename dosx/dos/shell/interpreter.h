#pragma once

#include <deque>
#include <variant>

#include "dosx/dos/shell/syntax.h"
#include "dosx/dos/system.h"

namespace dosx::dos::shell {

// One running COMMAND.COM. It does a little at each step, so that interrupts and the time limit
// get their turn, and it leaves the starting of programs to its guest half.
class Interpreter {
 public:
  struct Launch {
    std::string path;
    Bequest bequest;
  };
  struct Exit {
    uint8_t code;
  };
  using Request = std::variant<std::monostate, Launch, Exit>;
  // A part of a command's work. It is called at each step until it gives true or fails.
  using Job = std::function<Result<bool>()>;

  struct Batch {
    std::string text;
    std::vector<std::string> parameters;
    Ration ration;
    size_t position = 0;
  };

  // That the wildcards of one command may stand for.
  static constexpr size_t most_files = 250'000;

  // `options` is the shell's own command tail.
  Interpreter(System& system, std::string_view options);

  // Fails only with one of the reasons to wait.
  Result<Request> step();
  // Tells how a launch went: with what function 4Dh would give, or with EXEC's error.
  void child_ended(Result<uint16_t> outcome);
  void interrupt();

  // The rest is for the built-in commands.
  System& dos;
  bool echo = true;
  uint8_t errorlevel = 0;

  // False if not all of it was written, which is then a failure of the command.
  bool print(std::string_view text, uint16_t target = handle::output);
  void fail(std::string_view message);
  void fail(Error error, std::string_view subject);
  Environment environment() const;
  void set_variable(std::string_view name, std::string_view value);

  // These run next, the last one first.
  void push_line(std::string line, bool is_call = false);
  void push_job(Job job);
  // `size` is about how many bytes the function holds.
  void push_loop(std::function<std::optional<std::string>()> next_line, size_t size);

  // Null outside a batch file.
  Batch* batch();
  void leave_loops();
  void leave_batch();
  void exit();

 private:
  struct Line {
    std::string text;
    bool is_call;  // A batch file that it names returns to the one that is running.
  };
  struct Loop {
    std::function<std::optional<std::string>()> next_line;
    Ration ration;
  };
  struct Pipeline {
    std::deque<Command> commands;
    bool is_call;
    Ration ration;
    std::shared_ptr<MemoryFile> input;
  };
  // Gives a standard handle back the file that it had, which waits under another handle.
  struct Restore {
    uint16_t handle;
    uint16_t parked;
  };
  struct Prompt {
    std::string typed;
    bool shown = false;
  };
  using Frame = std::variant<Line, Loop, Pipeline, Restore, Prompt, Batch, Job>;

  Result<void> advance(Line& frame);
  Result<void> advance(Loop& frame);
  Result<void> advance(Pipeline& frame);
  Result<void> advance(Restore& frame);
  Result<void> advance(Prompt& frame);
  Result<void> advance(Batch& frame);
  Result<void> advance(Job& frame);

  void run_command(std::string_view text, bool is_call);
  bool redirect(const Redirect& redirect);
  bool rebind(uint16_t standard, Result<uint16_t> source, std::string_view subject);
  std::optional<Node> find_program(const std::string& name);
  void run_program(const Node& node, std::string_view name, std::string_view tail, bool is_call);
  void store(const Environment& environment);
  std::string expanded(std::string_view line, const std::vector<std::string>* parameters) const;
  std::string prompt();
  // Gives up on all that is running if there is no room.
  std::optional<Ration> take_ration(size_t size);
  void abandon(bool keep_prompt);

  uint16_t psp_;
  std::deque<Frame> frames_;  // The one at the back runs. A push leaves the others in place.
  Request request_;
  std::string launched_;
  bool last_failed_ = false;
};

using BuiltIn = void(Interpreter& shell, std::string_view arguments);
struct NamedBuiltIn {
  std::string_view name;
  BuiltIn* run;
};

std::span<const NamedBuiltIn> batch_commands();
std::span<const NamedBuiltIn> file_commands();
std::string date_text(platform::LocalTime time);
std::string time_text(platform::LocalTime time);

}  // namespace dosx::dos::shell
