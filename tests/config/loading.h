#pragma once

#include <gtest/gtest.h>

#include "config/loader.h"
#include "dosx/platform/paths.h"
#include "tests/support/files.h"

namespace dosx::config {

// A project folder inside a temporary one, so that there is an outside.
class Loading : public testing::Test {
 public:
  // Makes `text` the file that --config names.
  Loading& given(std::string_view text) {
    sources.file = project / "dosx.json";
    test::write_file(*sources.file, text);
    return *this;
  }

  // Makes `text` the file that the search finds.
  Loading& found(std::string_view text) {
    sources.file.reset();
    sources.search_folders = {project};
    test::write_file(project / "dosx.json", text);
    return *this;
  }

  void users_file(std::string_view text) {
    sources.user_folder = root / "user";
    test::write_file(root / "user" / "dosx.json", text);
  }

  Loading& set(std::vector<std::string> assignments) {
    sources.overrides.settings = std::move(assignments);
    return *this;
  }

  test::TempFolder temporary;
  std::filesystem::path root = platform::full_path(temporary.path(), ".").value_or("");
  std::filesystem::path project = root / "project";
  Sources sources;

  Settings settings() const {
    const auto result = load(sources);
    if (!result) throw std::runtime_error(result.error().message);
    return *result;
  }

  testing::AssertionResult is_refused(std::initializer_list<std::string_view> phrases) const {
    const auto result = load(sources);
    if (result) return testing::AssertionFailure() << "it was accepted";
    for (const std::string_view phrase : phrases) {
      if (result.error().message.find(phrase) == std::string::npos) {
        return testing::AssertionFailure() << phrase << " is not in: " << result.error().message;
      }
    }
    return testing::AssertionSuccess();
  }
};

}  // namespace dosx::config
