#include "thunks/libraries/modules.h"

namespace dosx::thunks::libraries {

void add_modules(krnl16::Builtins& builtins) {
  builtins["SHELL"].add(shell_exports());
  builtins["SHELL"].add(document_exports());
  builtins["SHELL"].add(registry_exports());
  builtins["SOUND"].add(sound_exports());
  builtins["MMSYSTEM"].add(multimedia_exports());
  builtins["VER"].add(language_exports());
  builtins["OLECLI"].add(ole_client_exports());
  builtins["OLESVR"].add(ole_server_exports());
}

}  // namespace dosx::thunks::libraries
