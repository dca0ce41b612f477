// The part of VER that needs the host's names of languages.

#include "thunks/common/win32.h"
#include "thunks/libraries/modules.h"

namespace dosx::thunks::libraries {

Exports language_exports() {
  return {
      far_pascal(10, "VerLanguageName",
                 [](uint16_t language, Bytes to, uint16_t room) {
                   std::array<char, MAX_PATH> name{};
                   VerLanguageNameA(language, name.data(), MAX_PATH - 1);
                   return to.put_text(name.data(), room);
                 }),
  };
}

}  // namespace dosx::thunks::libraries
