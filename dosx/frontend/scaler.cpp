#include "dosx/frontend/scaler.h"

#include <algorithm>

namespace dosx::frontend {
namespace {

uint32_t mix(uint32_t first, uint32_t second, uint32_t share) {
  const auto part = [&](uint32_t mask) {
    return ((first & mask) * (256 - share) + (second & mask) * share) >> 8 & mask;
  };
  return part(0xFF00FF) | part(0x00FF00);
}

}  // namespace

Scaler::Axis Scaler::Axis::between(uint32_t source, int target, int room) {
  Axis axis{.margin = (room - target) / 2};
  const auto count = static_cast<uint32_t>(target);
  for (uint32_t i = 0; i < count; ++i) {
    const uint32_t index = i * source / count;
    const uint32_t boundary = (index + 1) * count;
    const uint32_t beyond = std::max((i + 1) * source, boundary) - boundary;
    axis.taps.push_back({index, beyond * 256 / source});
  }
  return axis;
}

int Scaler::Axis::source_of(int position) const {
  if (taps.empty()) return 0;
  const Tap tap = taps[static_cast<size_t>(
      std::clamp(position - margin, 0, static_cast<int>(taps.size()) - 1))];
  return static_cast<int>(tap.index) + (tap.next_share > 128 ? 1 : 0);
}

pc::Point Scaler::to_frame(int x, int y) const {
  return {across_.source_of(x), down_.source_of(y)};
}

Scaler::Rows Scaler::scale(pc::Frame frame, platform::Size window, bool everything) {
  const auto width = static_cast<size_t>(window.width);
  const bool afresh =
      window != window_ || frame.width != frame_.width || frame.height != frame_.height;
  if (afresh) {
    window_ = window;
    across_ =
        Axis::between(frame.width, std::min(window.width, window.height * 4 / 3), window.width);
    down_ =
        Axis::between(frame.height, std::min(window.height, window.width * 3 / 4), window.height);
    canvas_.assign(width * static_cast<size_t>(window.height), 0);
  }
  std::swap(frame, frame_);
  std::vector<bool> changed(frame_.height + 1, afresh);
  for (size_t y = 0; y < frame_.height && !afresh; ++y) {
    const uint32_t* const row = &frame_.pixels[y * frame_.width];
    changed[y] = !std::equal(row, row + frame_.width, &frame.pixels[y * frame_.width]);
  }
  size_t first = down_.taps.size();
  size_t end = 0;
  for (size_t y = 0; y < down_.taps.size(); ++y) {
    if (!changed[down_.taps[y].index] && !changed[down_.taps[y].index + 1]) continue;
    draw_row(y);
    first = std::min(first, y);
    end = y + 1;
  }
  if (afresh || everything) return {0, canvas_};
  if (end == 0) return {};
  const int top = down_.margin + static_cast<int>(first);
  return {top, std::span(canvas_).subspan(static_cast<size_t>(top) * width, (end - first) * width)};
}

void Scaler::draw_row(size_t y) {
  const Tap row = down_.taps[y];
  const uint32_t* source = &frame_.pixels[size_t{row.index} * frame_.width];
  if (row.next_share != 0) {
    mixed_row_.resize(frame_.width);
    for (size_t x = 0; x < frame_.width; ++x)
      mixed_row_[x] = mix(source[x], source[x + frame_.width], row.next_share);
    source = mixed_row_.data();
  }
  uint32_t* target =
      &canvas_[(y + static_cast<size_t>(down_.margin)) * static_cast<size_t>(window_.width)] +
      across_.margin;
  for (const auto [index, next_share] : across_.taps) {
    *target++ = next_share == 0 ? source[index] : mix(source[index], source[index + 1], next_share);
  }
}

}  // namespace dosx::frontend
