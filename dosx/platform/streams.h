#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "dosx/platform/clock.h"

namespace dosx::platform {

enum class Standard : uint8_t { input, output, error };
enum class Origin : uint8_t { start, current, end };

// The process's standard streams, byte for byte. No call waits much longer than `patience`.
class Streams {
 public:
  struct Written {
    enum class Fault : uint8_t { none, full, closed };
    size_t count = 0;
    Fault fault = Fault::none;
  };

  virtual ~Streams() = default;
  // A terminal is left to the console, and is never read or written through this.
  virtual bool is_terminal(Standard stream) = 0;
  // The number of bytes read, which is 0 at the end. Empty if none has come yet.
  virtual std::optional<size_t> read(std::span<uint8_t> bytes, Duration patience) = 0;
  // What is not taken must be offered again, before anything else is written.
  virtual Written write(Standard stream, std::span<const uint8_t> bytes, Duration patience) = 0;
  // The new position. Empty unless the stream is a file.
  virtual std::optional<uint64_t> seek(Standard stream, int64_t offset, Origin origin) = 0;
};

std::unique_ptr<Streams> host_streams();

// Streams that behave like pipes, for a machine that runs inside another program.
class MemoryStreams final : public Streams {
 public:
  std::string input;
  bool input_ends = true;  // Otherwise a read waits for more.
  std::string output;
  std::string error;
  size_t output_room = SIZE_MAX;  // A write waits while `output` is this long.
  std::array<bool, 3> terminals{};

  bool is_terminal(Standard stream) override { return terminals[static_cast<size_t>(stream)]; }
  std::optional<size_t> read(std::span<uint8_t> bytes, Duration patience) override;
  Written write(Standard stream, std::span<const uint8_t> bytes, Duration patience) override;
  std::optional<uint64_t> seek(Standard, int64_t, Origin) override { return std::nullopt; }
};

}  // namespace dosx::platform
