#include "dosx/app/run.h"
#include "dosx/platform/process.h"

int main(int argc, char** argv) {
  return dosx::app::run(dosx::platform::process_arguments(argc, argv));
}
