#pragma once

#include <cstdint>
#include <string>

namespace dosx::dpmi {

// A running group_member, started by the target's own means. It is killed with the object.
class Member {
 public:
  Member(const std::string& group, const std::string& role);
  ~Member() { kill(); }
  Member(const Member&) = delete;
  Member& operator=(const Member&) = delete;

  // Both return once the process is gone.
  bool ends_well();
  void kill();

 private:
  intptr_t process_ = 0;
};

}  // namespace dosx::dpmi
