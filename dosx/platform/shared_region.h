#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace dosx::platform {

// Memory that several processes of one user map, with the two things that they need to survive
// each other's death: a mutex and numbered seats, both of which the system takes from a process
// that ends. Failures are thrown as std::runtime_error, with a message for the user.
class SharedRegion {
 public:
  virtual ~SharedRegion() = default;

  virtual uint8_t* data() = 0;
  // Ranges are whole pages. Each process commits a range before it touches it.
  virtual void commit(size_t offset, size_t size) = 0;
  // Commits a range and fills it with zeros.
  virtual void clear(size_t offset, size_t size) = 0;
  // Tells the system that the contents of a range no longer matter.
  virtual void discard(size_t offset, size_t size) = 0;

  virtual void lock() = 0;
  virtual void unlock() = 0;

  // Called once, with the lock held. The seat is kept until the object goes.
  virtual void take_seat(unsigned seat) = 0;
  // By another object, in this process or any other.
  virtual bool is_seat_taken(unsigned seat) = 0;
};

// The contents are left over from earlier users, or zeros. The last user to close it removes it.
std::unique_ptr<SharedRegion> open_shared_region(std::string_view name, size_t size);

// The same for a single user, with no trace outside the process.
std::unique_ptr<SharedRegion> make_private_region(size_t size);

// What the system knows a region as. Different names stay different, whatever they hold.
std::string shared_object_name(std::string_view user, std::string_view name);

}  // namespace dosx::platform
