// The registration database. It starts empty and lasts for the run; the host's is out of reach.

#include "krnl16/ansi.h"
#include "thunks/common/win32.h"
#include "thunks/libraries/modules.h"

namespace dosx::thunks::libraries {
namespace {

enum class RegistryStatus : uint32_t { success = 0, bad_key = 2, out_of_memory = 6 };

class Registry {
 public:
  using Status = RegistryStatus;

  explicit Registry(Kernel& /*kernel*/) { keys_[root] = {}; }

  Status open(uint32_t parent, const Text& path, bool creates, uint32_t& key) {
    key = parent == 0 || parent == root_of_win32 ? root : parent;
    if (!keys_.contains(key)) return Status::bad_key;
    const std::string whole = path.or_empty();
    for (std::string_view rest = whole; !rest.empty();) {
      const std::string name(rest.substr(0, rest.find('\\')));
      rest.remove_prefix(std::min(name.size() + 1, rest.size()));
      std::map<std::string, uint32_t>& children = keys_[key].children;
      const std::string folded = krnl16::ansi_upper(name);
      if (!children.contains(folded)) {
        if (!creates || name.empty()) return Status::bad_key;
        if (keys_.size() == most_keys || name.size() > longest_text) return Status::out_of_memory;
        keys_[children[folded] = ++last_key_] = {.parent = key, .name = name};
      }
      key = children[folded];
    }
    return Status::success;
  }

  Status set(uint32_t parent, const Text& path, const std::string& value) {
    if (value.size() > longest_text) return Status::out_of_memory;
    uint32_t key = 0;
    const Status status = open(parent, path, true, key);
    if (status == Status::success) keys_[key].value = value;
    return status;
  }

  Status query(uint32_t parent, const Text& path, const Bytes& to, const FarPtr<uint32_t>& room) {
    uint32_t key = 0;
    const Status status = open(parent, path, false, key);
    if (status == Status::success)
      room.set(to.put_text(keys_[key].value, low_word(room.get())) + 1U);
    return status;
  }

  Status list(uint32_t key, uint32_t index, const Bytes& to, uint32_t room) {
    const auto found = keys_.find(key);
    if (found == keys_.end() || index >= found->second.children.size()) return Status::bad_key;
    to.put_text(keys_[std::next(found->second.children.begin(), index)->second].name, room);
    return Status::success;
  }

  Status remove(uint32_t parent, const Text& path) {
    uint32_t key = 0;
    if (open(parent, path, false, key) != Status::success || key == root) return Status::bad_key;
    keys_[keys_[key].parent].children.erase(krnl16::ansi_upper(keys_[key].name));
    for (std::vector<uint32_t> doomed{key}; !doomed.empty();) {
      const auto node = keys_.extract(doomed.back());
      doomed.pop_back();
      for (const auto& [name, child] : node.mapped().children) doomed.push_back(child);
    }
    return Status::success;
  }

  Status close(uint32_t key) const {
    return keys_.contains(key) ? Status::success : Status::bad_key;
  }

 private:
  static constexpr uint32_t root = 1;
  static constexpr uint32_t root_of_win32 = 0x80000000;
  static constexpr size_t most_keys = 0x2000;
  static constexpr size_t longest_text = 0x800;

  struct Key {
    uint32_t parent = 0;
    std::string name, value;
    std::map<std::string, uint32_t> children;  // By their names in upper case.
  };

  std::map<uint32_t, Key> keys_;
  uint32_t last_key_ = root;
};

template <bool creates>
RegistryStatus open_key(Registry& registry, uint32_t parent, Text path, FarPtr<uint32_t> to) {
  uint32_t key = 0;
  const RegistryStatus status = registry.open(parent, path, creates, key);
  if (status == RegistryStatus::success) to.set(key);
  return status;
}

}  // namespace

Exports registry_exports() {
  return {
      far_pascal(1, "RegOpenKey", open_key<false>),
      far_pascal(2, "RegCreateKey", open_key<true>),
      far_pascal(3, "RegCloseKey", [](Registry& r, uint32_t key) { return r.close(key); }),
      far_pascal(4, "RegDeleteKey",
                 [](Registry& r, uint32_t key, Text path) { return r.remove(key, path); }),
      far_pascal(5, "RegSetValue",
                 [](Registry& r, uint32_t key, Text path, uint32_t /*type*/, Text value,
                    uint32_t /*size*/) { return r.set(key, path, value.or_empty()); }),
      far_pascal(6, "RegQueryValue",
                 [](Registry& r, uint32_t key, Text path, Bytes to, FarPtr<uint32_t> room) {
                   return r.query(key, path, to, room);
                 }),
      far_pascal(7, "RegEnumKey",
                 [](Registry& r, uint32_t key, uint32_t index, Bytes to, uint32_t room) {
                   return r.list(key, index, to, room);
                 }),
  };
}

}  // namespace dosx::thunks::libraries
