#include "dosx/platform/shared_region.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

namespace dosx::platform {
namespace {

// A file under /dev/shm. The mutex and the seats are locks on single bytes of it, of the kind that
// belongs to an open file and not to a process.
class SharedFile final : public SharedRegion {
 public:
  SharedFile(std::string_view name, size_t size)
      : name_("/" + shared_object_name(std::to_string(geteuid()), name)), size_(size) {}

  ~SharedFile() override {
    if (data_ != nullptr) munmap(data_, size_);
    if (file_ < 0) return;
    // Under the mutex, so that of two that leave together the second sees itself alone.
    if (is_user_ && set_lock(mutex_byte, F_WRLCK) && !is_locked(users_byte)) {
      shm_unlink(name_.c_str());
    }
    close(file_);
  }

  void open() {
    // The last user may remove the file between our opening it and getting its mutex.
    do {
      if (file_ >= 0) close(file_);
      file_ = shm_open(name_.c_str(), O_RDWR | O_CREAT, S_IRUSR | S_IWUSR);
      require(file_ >= 0, "open");
      if (const auto own = status(); own.st_uid != geteuid() || (own.st_mode & others) != 0) {
        throw std::runtime_error(
            fmt::format("/dev/shm{} is not private to this user; remove it", name_));
      }
      lock();
    } while (status().st_nlink == 0);
    is_user_ = set_lock(users_byte, F_RDLCK);
    require(is_user_, "lock");
    // Users that were killed may have left pages behind.
    require(is_locked(users_byte) || ftruncate(file_, 0) == 0, "empty");
    require(ftruncate(file_, static_cast<off_t>(size_)) == 0, "grow");
    void* view = mmap(nullptr, size_, PROT_READ | PROT_WRITE, MAP_SHARED, file_, 0);
    require(view != MAP_FAILED, "map");  // NOLINT(performance-no-int-to-ptr)
    data_ = static_cast<uint8_t*>(view);
    unlock();
  }

  uint8_t* data() override { return data_; }

  // Touching a page that a full /dev/shm cannot supply would raise SIGBUS.
  void commit(size_t offset, size_t size) override {
    require(allocate(0, offset, size), "get memory for");
  }

  void clear(size_t offset, size_t size) override {
    require(allocate(punch_hole, offset, size), "clear");
    commit(offset, size);
  }

  void discard(size_t offset, size_t size) override { allocate(punch_hole, offset, size); }

  void lock() override { require(set_lock(mutex_byte, F_WRLCK), "lock"); }
  void unlock() override { set_lock(mutex_byte, F_UNLCK); }

  void take_seat(unsigned seat) override {
    require(set_lock(first_seat_byte + seat, F_WRLCK), "lock");
  }
  bool is_seat_taken(unsigned seat) override { return is_locked(first_seat_byte + seat); }

 private:
  static constexpr off_t mutex_byte = 0;
  static constexpr off_t users_byte = 1;
  static constexpr off_t first_seat_byte = 2;
  static constexpr mode_t others = S_IRWXG | S_IRWXO;
  static constexpr int punch_hole = FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE;

  void require(bool succeeded, const char* deed) const {
    if (succeeded) return;
    const int error = errno;
    throw std::system_error(error, std::generic_category(),
                            fmt::format("cannot {} /dev/shm{}", deed, name_));
  }

  struct stat status() const {
    struct stat result {};
    require(fstat(file_, &result) == 0, "examine");
    return result;
  }

  bool allocate(int mode, size_t offset, size_t size) const {
    return TEMP_FAILURE_RETRY(
               fallocate(file_, mode, static_cast<off_t>(offset), static_cast<off_t>(size))) == 0;
  }

  bool set_lock(off_t byte, int16_t type) const {
    struct flock range = {.l_type = type, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
    return TEMP_FAILURE_RETRY(fcntl(file_, F_OFD_SETLKW, &range)) == 0;
  }

  // In doubt it is: taking a living process for dead would hand its locks to another.
  bool is_locked(off_t byte) const {
    struct flock range = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = byte, .l_len = 1};
    return fcntl(file_, F_OFD_GETLK, &range) != 0 || range.l_type != F_UNLCK;
  }

  std::string name_;
  size_t size_;
  int file_ = -1;
  bool is_user_ = false;
  uint8_t* data_ = nullptr;
};

}  // namespace

std::unique_ptr<SharedRegion> open_shared_region(std::string_view name, size_t size) {
  auto region = std::make_unique<SharedFile>(name, size);
  region->open();
  return region;
}

}  // namespace dosx::platform
