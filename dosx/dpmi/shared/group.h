#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "dosx/dpmi/shared/types.h"

namespace dosx::dpmi {

class SharedDirectory;
class SharedLocks;

// One virtual machine's membership of a group that shares named blocks. Clients and their handles
// are the caller's business: counts and serializations here are the machine's.
class SharedGroup {
 public:
  static constexpr size_t longest_name = 127;
  static constexpr uint32_t deepest_nesting = 0xFFFF;

  // An empty `name` is private to this object. Nothing is opened before the first attach().
  // `limit` stops this machine from making a block that would take the group's total above it.
  SharedGroup(std::string name, uint32_t limit);
  // Gives up every block and serialization.
  ~SharedGroup();
  SharedGroup(const SharedGroup&) = delete;
  SharedGroup& operator=(const SharedGroup&) = delete;

  // Finds the block or makes it, and adds one to this machine's use count.
  SharedResult<SharedBlock> attach(std::string_view name, uint32_t length);
  // Returns the machine's remaining count. At 0 its serializations are released, its pending
  // requests are cancelled, and the block's id and bytes are no longer valid.
  SharedResult<uint32_t> detach(SharedBlockId block);

  // For a client that does not wait.
  SharedResult<void> try_serialize(SharedBlockId block, Serialization kind);
  SharedResult<void> release(SharedBlockId block, Serialization kind);

  // For a client that waits: makes a pending request, to be polled.
  SharedResult<SharedRequestId> request(SharedBlockId block, Serialization kind);
  // The request stays pending while is_contended(error). Any other result is its last.
  SharedResult<void> try_serialize(SharedRequestId request);
  // Makes the newest pending request of this kind end as `cancelled` at its next poll.
  SharedResult<void> cancel(SharedBlockId block, Serialization kind);
  // Forgets a request that will not be polled again.
  void abandon(SharedRequestId request);

  // For the user: why attach() last failed with `group_unavailable`.
  const std::string& problem() const { return problem_; }

 private:
  struct Use {
    std::string name;
    SharedBlock block;
    uint32_t count = 0;
    uint32_t exclusive = 0;
    uint32_t shared = 0;

    uint32_t& depth(Serialization kind) {
      return kind == Serialization::exclusive ? exclusive : shared;
    }
  };

  struct Pending {
    SharedRequestId id;
    SharedWait wait;
    bool cancelled = false;
  };

  Use* use_of(SharedBlockId block);
  SharedResult<void> serialize(Use& use, Serialization kind, SharedWait* wait);

  std::string name_;
  uint32_t limit_;
  std::string problem_;
  std::unique_ptr<SharedDirectory> directory_;
  std::unique_ptr<SharedLocks> locks_;
  std::map<SharedBlockId, Use> uses_;
  std::vector<Pending> pending_;  // Oldest first.
  uint64_t requests_made_ = 0;
};

}  // namespace dosx::dpmi
