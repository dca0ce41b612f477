#include "config/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "dosx/platform/printable.h"

namespace dosx::config {
namespace {

constexpr size_t longest_quotation = 100;

// Insertions, deletions, substitutions and swaps of neighbours.
size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector cost(a.size() + 1, std::vector<size_t>(b.size() + 1));
  for (size_t i = 0; i <= a.size(); ++i) {
    for (size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                             cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[a.size()][b.size()];
}

}  // namespace

std::string upper_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
  }
  return result;
}

std::string_view trimmed(std::string_view text) {
  const size_t first = text.find_first_not_of(" \t\n");
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(" \t\n") + 1 - first);
}

bool is_control(char c) { return static_cast<uint8_t>(c) < ' ' || c == '\x7F'; }

std::string in_quotes(std::string_view text) {
  return fmt::format("\"{}{}\"", platform::printable(text.substr(0, longest_quotation)),
                     text.size() > longest_quotation ? "..." : "");
}

std::string alternatives(std::span<const std::string_view> words) {
  std::string result;
  for (size_t i = 0; i < words.size(); ++i) {
    if (i > 0) result += i + 1 == words.size() ? " or " : ", ";
    result += words[i];
  }
  return result;
}

std::optional<std::string_view> closest(std::string_view typed,
                                        std::span<const std::string_view> words) {
  const std::string wanted = upper_case(typed.substr(0, longest_quotation));
  const size_t tolerance = std::clamp<size_t>(wanted.size() / 3, 1, 3);
  std::optional<std::string_view> best;
  size_t best_distance = tolerance + 1;
  for (const std::string_view word : words) {
    const std::string candidate = upper_case(word);
    size_t distance = edit_distance(wanted, candidate);
    const bool overlaps = wanted.starts_with(candidate) || candidate.starts_with(wanted);
    if (overlaps && wanted.size() >= 3) distance = std::min(distance, tolerance);
    if (distance < best_distance) {
      best = word;
      best_distance = distance;
    }
  }
  return best;
}

std::string suggestion(std::string_view typed, std::span<const std::string_view> words) {
  if (const auto word = closest(typed, words)) return fmt::format("did you mean {}?", *word);
  return "use " + alternatives(words);
}

}  // namespace dosx::config
