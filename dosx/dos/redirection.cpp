#include "dosx/dos/redirection.h"

#include <algorithm>

namespace dosx::dos {
namespace {

using namespace std::chrono_literals;
using platform::Origin;
using platform::Standard;
using StreamFault = platform::Streams::Written::Fault;

constexpr platform::Duration stream_patience = 20ms;

// A stream that the host can seek. The host keeps its position, which other processes may share.
class RedirectedFile final : public OpenFile {
 public:
  RedirectedFile(platform::Streams& streams, Redirection& redirection, Standard stream)
      : streams_(streams), redirection_(redirection), stream_(stream) {}

  Result<size_t> read(Cursor, std::span<uint8_t> bytes) override {
    return streams_.read(bytes, stream_patience).value_or(0);
  }
  Result<size_t> write(Cursor, std::span<const uint8_t> bytes) override {
    return redirection_.write(stream_, bytes);
  }
  Result<uint32_t> seek(uint32_t, uint32_t offset, Origin origin) override {
    const int64_t distance =
        origin == Origin::start ? int64_t{offset} : static_cast<int32_t>(offset);
    const auto position = streams_.seek(stream_, distance, origin);
    if (!position) return Error::seek_failed;
    return static_cast<uint32_t>(*position);
  }
  std::optional<uint8_t> peek(uint32_t position) override {
    const auto byte = OpenFile::peek(position);
    if (byte) streams_.seek(stream_, -1, Origin::current);
    return byte;
  }
  Result<platform::FileInfo> info() override {
    const auto position = streams_.seek(stream_, 0, Origin::current).value_or(0);
    const auto size = streams_.seek(stream_, 0, Origin::end).value_or(0);
    streams_.seek(stream_, static_cast<int64_t>(position), Origin::start);
    return platform::FileInfo{.size = size};
  }

 private:
  platform::Streams& streams_;
  Redirection& redirection_;
  Standard stream_;
};

// DOS has no pipes, so programs take one for a file, and C libraries step back over what they
// have read ahead. The latest bytes are kept for them.
class InputPipe final : public OpenFile {
 public:
  explicit InputPipe(platform::Streams& streams) : streams_(streams) {}

  Result<size_t> read(Cursor cursor, std::span<uint8_t> bytes) override {
    // Some programs take a short count for the end, so a writer that is still busy is waited for.
    const auto wanted = static_cast<uint32_t>(bytes.size());
    if (index_of(cursor.position) > INT32_MAX) return Error::seek_failed;
    for (int i = 0; i < most_reads && lacking(cursor.position + wanted) > 0; ++i) {
      if (!receive(cursor.position, wanted, stream_patience)) break;
    }
    const size_t index = index_of(cursor.position);
    if (index >= kept_.size() && wanted > 0 && !ended_) return Error::awaiting_stream;
    if (index >= kept_.size()) return size_t{0};
    const size_t count = std::min(bytes.size(), kept_.size() - index);
    std::copy_n(&kept_[index], count, bytes.begin());
    return count;
  }
  Result<uint32_t> seek(uint32_t position, uint32_t offset, Origin origin) override {
    if (origin == Origin::end) {
      // Only the end tells the size, so all that comes before it has to be kept.
      for (int i = 0; i < most_reads && receive(first_, kept_.size() + window, stream_patience);)
        ++i;
      if (!ended_) return kept_.size() < most_kept ? Error::awaiting_stream : Error::seek_failed;
      position = first_ + static_cast<uint32_t>(kept_.size());
    }
    const uint32_t target = origin == Origin::start ? offset : position + offset;
    if (index_of(target) > INT32_MAX) return Error::seek_failed;
    return target;
  }
  std::optional<uint8_t> peek(uint32_t position) override {
    if (lacking(position + 1) > 0) receive(position, 1, 0ms);
    if (index_of(position) >= kept_.size()) return std::nullopt;
    return kept_[index_of(position)];
  }
  bool is_endless() const override { return true; }

 private:
  static constexpr size_t window = 0x20000;
  static constexpr size_t most_kept = size_t{256} << 20;
  static constexpr int most_reads = 32;  // In one call, since each may wait.

  uint32_t index_of(uint32_t position) const { return position - first_; }
  size_t lacking(uint32_t end) const {
    return index_of(end) - std::min<size_t>(index_of(end), kept_.size());
  }

  // Reads no further than it must: the rest belongs to whichever host command comes next.
  bool receive(uint32_t position, size_t wanted, platform::Duration wait) {
    if (ended_) return false;
    if (std::min<size_t>(kept_.size(), index_of(position)) > 3 * window) {
      kept_.erase(kept_.begin(), kept_.begin() + 2 * window);
      first_ += 2 * window;
    }
    const size_t before = kept_.size();
    kept_.resize(before + std::min(lacking(position + static_cast<uint32_t>(wanted)), window));
    const auto count = streams_.read(std::span(kept_).subspan(before), wait);
    kept_.resize(before + count.value_or(0));
    ended_ = count == 0;
    return kept_.size() > before;
  }

  platform::Streams& streams_;
  std::vector<uint8_t> kept_;
  uint32_t first_ = 0;  // The position of kept_[0].
  bool ended_ = false;
};

class OutputPipe final : public OpenFile {
 public:
  OutputPipe(Redirection& redirection, Standard stream)
      : redirection_(redirection), stream_(stream) {}

  Result<size_t> write(Cursor cursor, std::span<const uint8_t> bytes) override {
    if (cursor.position != size_) return Error::seek_failed;
    auto count = redirection_.write(stream_, bytes);
    if (count) size_ += static_cast<uint32_t>(*count);
    return count;
  }
  Result<platform::FileInfo> info() override { return platform::FileInfo{.size = size_}; }
  Result<uint32_t> seek(uint32_t position, uint32_t offset, Origin origin) override {
    const auto target = OpenFile::seek(position, offset, origin);
    if (!target || *target != size_) return Error::seek_failed;
    return size_;
  }

 private:
  Redirection& redirection_;
  Standard stream_;
  uint32_t size_ = 0;
};

}  // namespace

Redirection::Redirection(pc::Machine& machine, platform::Streams& streams)
    : machine_(machine), streams_(streams) {
  machine.attach(*this);
}

std::shared_ptr<OpenFile> Redirection::open(Standard stream) {
  if (streams_.is_terminal(stream)) return nullptr;
  if (streams_.seek(stream, 0, Origin::current)) {
    return std::make_shared<RedirectedFile>(streams_, *this, stream);
  }
  if (stream == Standard::input) return std::make_shared<InputPipe>(streams_);
  return std::make_shared<OutputPipe>(*this, stream);
}

Result<size_t> Redirection::write(Standard stream, std::span<const uint8_t> bytes) {
  platform::Streams::Written written;
  if (held_.empty()) written = send(stream, bytes, stream_patience);
  if (written.fault != StreamFault::none) return written.count;
  if (const auto rest = bytes.subspan(written.count); !rest.empty()) {
    held_.push_back({stream, {rest.begin(), rest.end()}});
  }
  return bytes.size();
}

platform::Streams::Written Redirection::send(Standard stream, std::span<const uint8_t> bytes,
                                             platform::Duration wait) {
  // What a shell reports of a native command whose reader has gone: 128 and SIGPIPE.
  constexpr uint8_t broken_pipe_status = 141;
  const auto written = streams_.write(stream, bytes, wait);
  if (written.fault == StreamFault::closed) machine_.stop({.exit_code = broken_pipe_status});
  return written;
}

bool Redirection::drain() { return held_.empty() || drain(stream_patience); }

bool Redirection::drain(platform::Duration wait) {
  for (; !held_.empty(); held_.pop_front()) {
    auto& [stream, bytes] = held_.front();
    const auto written = send(stream, bytes, wait);
    bytes.erase(bytes.begin(), bytes.begin() + static_cast<ptrdiff_t>(written.count));
    if (written.fault == StreamFault::full) {
      machine_.log.notice("the host could not take all of the program's output");
    }
    if (written.fault == StreamFault::none && !bytes.empty()) return false;
  }
  return true;
}

platform::Duration Redirection::advance(platform::Duration now) {
  return drain(0ms) ? platform::Duration::max() : now + stream_patience;
}

}  // namespace dosx::dos
