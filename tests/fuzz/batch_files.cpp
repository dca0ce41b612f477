#include "tests/fuzz/short_run.h"
#include "tests/fuzz/target.h"

namespace dosx::fuzz {
namespace {

Seeds batch_seeds() {
  return {
      "@echo off\r\nset A=%1\r\nif \"%A%\"==\"one\" echo %0 %2>b.txt\r\nshift\r\nset\r\n",
      ":again\nexit.com\nif errorlevel 7 if not exist x goto end\ngoto again\n:end\nexit /b 2",
      "for %%f in (*.txt sub\\*.* x) do type %%f >>all\ndir /a\ndir /b sub | type con\n",
      "copy a.txt+sub\\*.* b /b\ncopy *.txt sub\nren *.txt *.b?k\ndel sub\\*.*\nrd sub\n",
      "md new\ncd new\ncd\ntruename ..\\x\nd:\ncopy kept.txt c:\ndel kept.txt\ncd c:\\\n",
      "if %1==x exit /b\ncall p x\ncommand /c \"echo a 2>&1\" <a.txt\ncommand\n",
      "prompt $p$d$t$_$g\npath c:\\sub;d:\\\nver\ndate\ntime\nchcp\nbreak on\nverify\ncls\npause",
      "type out\\secret.txt\ncopy a.txt sub\\leak.txt\necho >%TMPDIR%\\t\nlh exit\nrem >r\n"};
}

bool run_batch(Sandbox& sandbox, std::string_view input) {
  sandbox.furnish_drive();
  test::write_file(sandbox.drive() / "P.BAT", input);
  ShortRun run(sandbox, variant_of(input));
  const std::vector<std::string> arguments{"one", "two words"};
  require(static_cast<bool>(run.system().dos.start("P.BAT", arguments)), "the shell is refused");
  return run.run(6).kind != pc::Outcome::Kind::crashed;
}

}  // namespace

Target batch_target() {
  return {
      "batch",
      Shape::text,
      0x200,
      batch_seeds,
      run_batch,
      "call goto for in do if not exist errorlevel == set shift echo copy del ren type dir md "
      "rd cd command /c /k nul con prn aux clock$ %% %0 %ERRORLEVEL% %CMDLINE% *.* ..\\ >> 2>&1 "
      "p.bat a.txt exit.com sub\\ d:\\ dosx.tmp\\"};
}

}  // namespace dosx::fuzz
