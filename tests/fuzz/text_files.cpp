// A text file, as an INI file and as an AUTOEXEC.BAT.

#include "dosx/dos/shell/autoexec.h"
#include "dosx/dos/shell/batch_text.h"
#include "krnl16/profile.h"
#include "tests/fuzz/target.h"

namespace dosx::fuzz {
namespace {

Seeds text_seeds() {
  Seeds seeds;
  for (const char* text : {"[a]\r\nk=é\r\n; note\r\n\r\n[b]\rk\r\x1Atail",
                           "@path c:\\a;%path%\nset a=%a%b\ngoto x\nrem 中\n:x\nprompt $p"}) {
    for (uint8_t kind = 0; kind < 4; ++kind) {
      seeds.push_back(
          platform::TextForm{platform::TextForm::Encoding{kind}, kind != 0}.encode(text));
    }
  }
  return seeds;
}

bool run_text(Sandbox& /*sandbox*/, std::string_view input) {
  krnl16::Profile profile(input);
  require(profile.text() == input, "an INI file changes without an edit");
  profile.set("a", "k", "v");
  require(profile.get("a", "k") == "v", "a value is lost");
  profile.remove("b");
  const auto text = dos::shell::batch_text(input);
  if (!text) return false;
  dos::Environment environment;
  dos::shell::apply_variables(*text, environment);
  require(static_cast<bool>(environment.block("")), "the environment does not fit");
  return true;
}

}  // namespace

Target text_target() {
  return {"text",     Shape::text, 0x200,
          text_seeds, run_text,    "[a] [b] k= set path prompt goto rem echo ::"};
}

}  // namespace dosx::fuzz
