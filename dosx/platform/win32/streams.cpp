#include "dosx/platform/streams.h"

#include <windows.h>

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

#include "dosx/platform/programs.h"

namespace dosx::platform {
namespace {

struct Transfer {
  DWORD count = 0;
  DWORD error = ERROR_SUCCESS;
};

Transfer transfer(HANDLE handle, bool reading, std::span<uint8_t> bytes) {
  Transfer done;
  const auto size = static_cast<DWORD>(bytes.size());
  BOOL worked = FALSE;
  // Windows ends a pipe with an error. A read of nothing only means that a write was empty.
  do {
    worked = reading ? ReadFile(handle, bytes.data(), size, &done.count, nullptr)
                     : WriteFile(handle, bytes.data(), size, &done.count, nullptr);
  } while (reading && worked != FALSE && done.count == 0 && size != 0 && host() == Host::windows &&
           GetFileType(handle) == FILE_TYPE_PIPE);
  if (worked == FALSE) done.error = GetLastError();
  return done;
}

// Windows cannot wait for an anonymous pipe with a time limit, so a thread does the blocking. It
// may be stuck there when the run ends, and therefore shares the ownership of this.
class PipeWorker {
 public:
  static std::shared_ptr<PipeWorker> start(HANDLE handle, bool reading) {
    auto worker = std::make_shared<PipeWorker>();
    std::thread([=] { worker->serve(handle, reading); }).detach();
    return worker;
  }

  // Belongs to the thread from submit() until collect() gives a result.
  std::vector<uint8_t> buffer;

  bool is_busy() const { return busy_; }
  void submit() {
    busy_ = true;
    const std::scoped_lock lock(mutex_);
    requested_ = true;
    changed_.notify_all();
  }
  std::optional<Transfer> collect(Duration patience) {
    std::unique_lock lock(mutex_);
    if (!changed_.wait_for(lock, patience, [&] { return !requested_; })) return std::nullopt;
    busy_ = false;
    return done_;
  }

 private:
  [[noreturn]] void serve(HANDLE handle, bool reading) {
    for (std::unique_lock lock(mutex_);;) {
      changed_.wait(lock, [&] { return requested_; });
      lock.unlock();
      const Transfer done = transfer(handle, reading, buffer);
      lock.lock();
      done_ = done;
      requested_ = false;
      changed_.notify_all();
    }
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  bool busy_ = false;
  bool requested_ = false;
  Transfer done_;
};

class Win32Streams final : public Streams {
 public:
  Win32Streams() {
    const std::array<DWORD, 3> names{STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE};
    for (size_t i = 0; i < ends_.size(); ++i) {
      ends_[i].handle = GetStdHandle(names[i]);
      ends_[i].is_file = GetFileType(ends_[i].handle) == FILE_TYPE_DISK;
    }
  }

  bool is_terminal(Standard stream) override {
    DWORD mode = 0;
    return GetConsoleMode(end(stream).handle, &mode) != FALSE;
  }

  std::optional<size_t> read(std::span<uint8_t> bytes, Duration patience) override {
    const End& input = end(Standard::input);
    if (input.is_file) return transfer(input.handle, true, bytes).count;
    if (unread_.empty()) {
      PipeWorker& pipe = worker(Standard::input);
      if (!pipe.is_busy()) {
        pipe.buffer.resize(bytes.size());
        pipe.submit();
      }
      const auto done = pipe.collect(patience);
      if (!done) return std::nullopt;
      unread_ = std::span(pipe.buffer).first(done->count);
    }
    const size_t count = std::min(bytes.size(), unread_.size());
    std::copy_n(unread_.begin(), count, bytes.begin());
    unread_ = unread_.subspan(count);
    return count;
  }

  Written write(Standard stream, std::span<const uint8_t> bytes, Duration patience) override {
    if (end(stream).is_file) {
      DWORD count = 0;
      WriteFile(end(stream).handle, bytes.data(), static_cast<DWORD>(bytes.size()), &count,
                nullptr);
      return {count, count == bytes.size() ? Written::Fault::none : Written::Fault::full};
    }
    PipeWorker& pipe = worker(stream);
    if (!pipe.is_busy()) {
      pipe.buffer.assign(bytes.begin(), bytes.end());
      pipe.submit();
    }
    const auto done = pipe.collect(patience);
    if (!done) return {};
    if (done->error == ERROR_SUCCESS) return {done->count};
    const bool closed = done->error == ERROR_NO_DATA || done->error == ERROR_BROKEN_PIPE ||
                        done->error == ERROR_PIPE_NOT_CONNECTED;
    return {done->count, closed ? Written::Fault::closed : Written::Fault::full};
  }

  std::optional<uint64_t> seek(Standard stream, int64_t offset, Origin origin) override {
    const DWORD method =
        std::array<DWORD, 3>{FILE_BEGIN, FILE_CURRENT, FILE_END}[static_cast<size_t>(origin)];
    LARGE_INTEGER position{};
    if (!end(stream).is_file ||
        SetFilePointerEx(end(stream).handle, {.QuadPart = offset}, &position, method) == FALSE) {
      return std::nullopt;
    }
    return position.QuadPart;
  }

 private:
  struct End {
    HANDLE handle;
    bool is_file;
    std::shared_ptr<PipeWorker> worker;
  };

  End& end(Standard stream) { return ends_[static_cast<size_t>(stream)]; }
  PipeWorker& worker(Standard stream) {
    End& own = end(stream);
    if (!own.worker) own.worker = PipeWorker::start(own.handle, stream == Standard::input);
    return *own.worker;
  }

  std::array<End, 3> ends_{};
  std::span<const uint8_t> unread_;  // Of the input's buffer.
};

}  // namespace

std::unique_ptr<Streams> host_streams() { return std::make_unique<Win32Streams>(); }

}  // namespace dosx::platform
