// What another program hands to dosx: a PIF file, or a command line.

#include "dosx/dos/pif.h"
#include "installer/hand_off.h"
#include "tests/fuzz/target.h"
#include "tests/support/pif_file.h"

namespace dosx::fuzz {
namespace {

Seeds pif_seeds() {
  return {test::pif_file("C:\\A.EXE", "/x", "C:\\"),
          test::pif_file("%COMSPEC%", "?", "", "/c dir")};
}

bool run_pif(Sandbox& /*sandbox*/, std::string_view input) {
  const auto pif = dos::Pif::parse(input);
  if (!pif) {
    require_printable(pif.error());
    return false;
  }
  for (const std::string& field : {pif->program, pif->arguments, pif->folder}) {
    require(field.size() <= 64 && input.find(field) != std::string_view::npos,
            "a field is not the file's");
    require(field.find('\r') == std::string::npos, "a field would end the command line");
  }
  return true;
}

Seeds hand_off_seeds() {
  return {R"(winevdm.exe --app-name "C:\a b\A.EXE" "a b\a" "x" y)",
          R"("dosx-otvdm.exe" C:\a b\A.EXE /d:"x y")", R"("A --ntvdm64 "C:\A.EXE" "  1 2)"};
}

bool run_hand_off(Sandbox& /*sandbox*/, std::string_view input) {
  const auto find = [](const std::string& name) {
    return name.ends_with(".EXE") ? std::optional(name) : std::nullopt;
  };
  bool is_one = false;
  for (const auto& hand_off :
       {installer::parse_wine_line(input), installer::parse_otvdm_line(input, find),
        installer::parse_windows_line(input)}) {
    require(!hand_off || input.ends_with(hand_off->tail), "the tail has changed");
    is_one = is_one || hand_off;
  }
  return is_one;
}

}  // namespace

Target pif_target() { return {"pif", Shape::image, 0x400, pif_seeds, run_pif, "WINDOWS"}; }

Target hand_off_target() {
  return {"handoff",      Shape::text,  0x200,
          hand_off_seeds, run_hand_off, "--app-name --ntvdm64 .EXE dosx"};
}

}  // namespace dosx::fuzz
