#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "dosx/dpmi/shared/table.h"
#include "dosx/dpmi/shared/types.h"
#include "dosx/platform/shared_region.h"

namespace dosx::dpmi {

// A seat in a group, and the group's members and named blocks as seen from it. Trouble with the
// group as a whole is thrown as std::runtime_error, by the constructor and attach() only.
class SharedDirectory {
 public:
  explicit SharedDirectory(const std::string& group);

  // Makes this machine a user of a block that it does not use yet.
  SharedResult<SharedBlock> attach(std::string_view name, uint32_t length, uint32_t limit);
  void detach(const SharedBlock& block);

  // If one of `suspects` has died, takes back all that the dead held and returns true.
  bool bury_any_of(Seats suspects);

  SharedTable& table() const { return *table_; }
  SharedTable::Block& entry(SharedBlockId id) const {
    return table_->blocks[static_cast<uint32_t>(id)];
  }
  unsigned seat() const { return seat_; }

 private:
  Seats living_among(Seats seats) const;
  void evict_all_but(Seats living);
  SharedResult<SharedBlock> create(std::string_view name, uint32_t length, uint32_t limit);
  std::optional<SharedBlock> locate(uint32_t index) const;

  std::unique_ptr<platform::SharedRegion> region_;
  SharedTable* table_;
  unsigned seat_ = SharedTable::seat_count;
};

}  // namespace dosx::dpmi
