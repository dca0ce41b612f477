#pragma once

#include <type_traits>
#include <vector>

namespace dosx::abi {

// Keeps an entry at the end of a list during a call of the guest, which an exception may end.
template <typename Entry>
class Pushed {
 public:
  Pushed(std::vector<Entry>& list, const std::type_identity_t<Entry>& entry) : list_(list) {
    list.push_back(entry);
  }
  ~Pushed() { list_.pop_back(); }
  Pushed(const Pushed&) = delete;
  Pushed& operator=(const Pushed&) = delete;

 private:
  std::vector<Entry>& list_;
};

}  // namespace dosx::abi
