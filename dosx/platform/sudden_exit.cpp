#include "dosx/platform/sudden_exit.h"

#include <atomic>

namespace dosx::platform {
namespace {

// A signal handler can reach only static storage.
std::atomic<const char*>& doomed_folder() {
  static std::atomic<const char*> path;
  return path;
}

}  // namespace

void remove_at_sudden_exit(const char* folder) { doomed_folder() = folder; }

void forget_at_sudden_exit(const char* folder) {
  doomed_folder().compare_exchange_strong(folder, nullptr);
}

void remove_doomed_folder() {
  if (const char* folder = doomed_folder().exchange(nullptr)) remove_tree(folder);
}

}  // namespace dosx::platform
