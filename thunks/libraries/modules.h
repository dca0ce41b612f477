#pragma once

#include "krnl16/builtins.h"

// The small libraries of Windows 3.1: SHELL, SOUND, MMSYSTEM, OLECLI, OLESVR and part of VER.
namespace dosx::thunks::libraries {

void add_modules(krnl16::Builtins& builtins);

krnl16::Exports shell_exports();
krnl16::Exports document_exports();
krnl16::Exports registry_exports();
krnl16::Exports sound_exports();
krnl16::Exports multimedia_exports();
krnl16::Exports language_exports();
krnl16::Exports ole_client_exports();
krnl16::Exports ole_server_exports();

}  // namespace dosx::thunks::libraries
