// The files of --script, which are read and then played to a guest that takes keys and clicks.

#include "dosx/frontend/frontend.h"
#include "tests/fuzz/short_run.h"
#include "tests/fuzz/target.h"

namespace dosx::fuzz {
namespace {

Seeds script_seeds() {
  return {"# note\nwait 1ms\ntype \"Dear \\\"diary\\\",\\n\"\nkey alt+f a\nquit 3\n",
          "patience 20ms\r\nwait text café\r\ntype C:\\é.TXT\r\nkey ctrl-f9 pad5 pause\r\n",
          "wait 5ms\nclick right 30, 20\ndouble-click 1 2\ndrag 1 1 9 9 20 5\nmove 0 0\n",
          "hold shift\nhold button middle\nrelease button\nrelease shift\nwait idle\n",
          "screenshot \"a b.png\"\n",
          std::string("\xFF\xFEq\0u\0i\0t\0", 10)};
}

bool run_script(Sandbox& sandbox, std::string_view input) {
  using frontend::Script;
  static const std::string guest = test::read_file(test::guest_path("pc/pointer.com"));
  auto script = frontend::parse_script(input, "script");
  if (!script) {
    require_printable(script.error());
    return false;
  }
  // A script may name any file, and a picture takes as long as hundreds of other inputs.
  for (Script::Step& step : script->steps) {
    if (std::holds_alternative<Script::Screenshot>(step.action)) step.action = Script::Pause{};
  }
  test::write_file(sandbox.drive() / "P.COM", guest);
  ShortRun run(sandbox, 0);
  app::System& system = run.system();
  require(static_cast<bool>(system.dos.start("P.COM", {})), "the guest does not start");
  frontend::Frontend front(
      system.machine, system.board,
      {.streams = run.streams(), .write_error = require_printable, .script = std::move(*script)});
  front.finish(run.run(600));
  return true;
}

}  // namespace

Target script_target() {
  return {"script",
          Shape::text,
          0x200,
          script_seeds,
          run_script,
          "type key hold release button move click double-click drag wait idle text patience "
          "screenshot quit left right middle ms ctrl+ alt+ shift+ altgr printscreen break capslock "
          "numlock delete padenter 1e30 nan 4294967296"};
}

}  // namespace dosx::fuzz
