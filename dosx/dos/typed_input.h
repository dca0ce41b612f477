#pragma once

#include "dosx/dos/console_device.h"

namespace dosx::dos {

// A redirected standard input, for which the keyboard stands in if a script is going to type and
// the stream has nothing to give. Whichever of the two gives the first byte gives them all.
class TypedInput final : public OpenFile {
 public:
  TypedInput(std::shared_ptr<OpenFile> stream, ConsoleDevice& console)
      : stream_(std::move(stream)), console_(console) {}

  void expect_keys(bool on) {
    expects_keys_ = on;
    is_scripted_ |= on;
  }

  Result<size_t> read(Cursor cursor, std::span<uint8_t> bytes) override;
  std::optional<uint8_t> peek(uint32_t position) override;
  Result<uint32_t> seek(uint32_t position, uint32_t offset, platform::Origin origin) override {
    return stream_->seek(position, offset, origin);
  }
  bool is_endless() const override { return stream_->is_endless(); }
  Result<platform::FileInfo> info() override { return stream_->info(); }

 private:
  enum class Source : uint8_t { undecided, stream, keyboard };

  std::shared_ptr<OpenFile> stream_;
  ConsoleDevice& console_;
  bool expects_keys_ = false;
  bool is_scripted_ = false;  // Keys have been expected, and some may still be waiting.
  Source source_ = Source::undecided;
};

}  // namespace dosx::dos
