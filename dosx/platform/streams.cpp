#include "dosx/platform/streams.h"

#include <algorithm>

namespace dosx::platform {

std::optional<size_t> MemoryStreams::read(std::span<uint8_t> bytes, Duration /*patience*/) {
  if (input.empty() && !input_ends) return std::nullopt;
  const size_t count = std::min(bytes.size(), input.size());
  std::copy_n(input.begin(), count, bytes.begin());
  input.erase(0, count);
  return count;
}

Streams::Written MemoryStreams::write(Standard stream, std::span<const uint8_t> bytes,
                                      Duration /*patience*/) {
  if (stream == Standard::output) {
    bytes = bytes.first(std::min(bytes.size(), output_room - std::min(output_room, output.size())));
  }
  (stream == Standard::output ? output : error).append(bytes.begin(), bytes.end());
  return {bytes.size()};
}

}  // namespace dosx::platform
