#include "dosx/dos/typed_input.h"

namespace dosx::dos {

Result<size_t> TypedInput::read(Cursor cursor, std::span<uint8_t> bytes) {
  if (source_ == Source::undecided && expects_keys_ && !bytes.empty() && !peek(cursor.position)) {
    return Error::awaiting_key;
  }
  if (source_ != Source::keyboard) {
    auto count = stream_->read(cursor, bytes);
    if (count && *count > 0) source_ = Source::stream;
    if (source_ == Source::stream || bytes.empty() || !is_scripted_) return count;
    // With the script over, a pipe that is open and silent may yet have something.
    if (!count && !console_.peek(0)) return count;
    source_ = Source::keyboard;
  }
  auto count = console_.read(cursor, bytes);
  if (count || count.error() != Error::awaiting_key || expects_keys_) return count;
  // The input ends with the script, even within a line.
  if (!console_.end_line()) return size_t{0};
  return console_.read(cursor, bytes);
}

std::optional<uint8_t> TypedInput::peek(uint32_t position) {
  const auto byte = source_ != Source::keyboard ? stream_->peek(position) : std::nullopt;
  return byte || source_ == Source::stream || !is_scripted_ ? byte : console_.peek(0);
}

}  // namespace dosx::dos
