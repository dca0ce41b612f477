#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <set>
#include <string>
#include <string_view>

namespace dosx::pc {

enum class Channel : uint8_t { dpmi, dos, bios, xms, fault, api };
inline constexpr std::array<std::string_view, 6> channel_names{"dpmi", "dos",   "bios",
                                                               "xms",  "fault", "api"};

// Guest text in quotes, with everything that could drive a terminal written as \xNN.
std::string quoted(std::string_view guest_text);

// Everything that the machine says to the user: traces, and notices of what it lacks. Whatever
// text it is given, none that could drive a terminal comes out.
class Log {
 public:
  // Receives one line at a time, without its end.
  using Sink = std::function<void(std::string_view)>;

  explicit Log(Sink sink) : sink_(std::move(sink)) {}

  void enable(Channel channel) { tracing_[static_cast<size_t>(channel)] = true; }
  bool is_tracing(Channel channel) const { return tracing_[static_cast<size_t>(channel)]; }
  void trace(Channel channel, std::string_view text) const;

  // Says `text` the first time only.
  void notice(const std::string& text);
  // Names a service that a guest asked for and that dosx lacks, such as "INT 21h function 5Fh".
  void missing(std::string_view service);

  void count_call(Channel channel) { ++calls_[static_cast<size_t>(channel)]; }
  uint64_t calls(Channel channel) const { return calls_[static_cast<size_t>(channel)]; }

 private:
  Sink sink_;
  std::array<bool, channel_names.size()> tracing_{};
  std::array<uint64_t, channel_names.size()> calls_{};
  std::set<std::string> noticed_;
};

}  // namespace dosx::pc
