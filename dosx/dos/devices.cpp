#include "dosx/dos/devices.h"

#include <algorithm>
#include <cstring>

#include "dosx/dos/names.h"

namespace dosx::dos {
namespace {

constexpr uint16_t character_device = 0x8000;

// A serial or parallel port with nothing behind it.
class AbsentPort final : public OpenFile {
 public:
  AbsentPort(pc::Log& log, std::string_view name) : log_(log), name_(name) {}

  Result<size_t> read(Cursor, std::span<uint8_t>) override { return refuse(Error::read_fault); }
  Result<size_t> write(Cursor, std::span<const uint8_t>) override {
    return refuse(Error::write_fault);
  }
  std::optional<uint8_t> peek(uint32_t) override { return std::nullopt; }

 private:
  Error refuse(Error error) {
    log_.missing("the device " + name_);
    return error;
  }

  pc::Log& log_;
  std::string name_;
};

class ClockDevice final : public OpenFile {
 public:
  explicit ClockDevice(WallClock& clock) : clock_(clock) {}

  Result<size_t> read(Cursor, std::span<uint8_t> bytes) override {
    const auto part = [](auto count) { return static_cast<uint8_t>(count); };
    const std::chrono::hh_mm_ss time(std::chrono::floor<Hundredths>(clock_.time_of_day()));
    const Record record{static_cast<uint16_t>((clock_.today() - first_day).count()),
                        part(time.minutes().count()), part(time.hours().count()),
                        part(time.subseconds().count()), part(time.seconds().count())};
    const size_t count = std::min(bytes.size(), sizeof(record));
    std::memcpy(bytes.data(), &record, count);
    return count;
  }
  Result<size_t> write(Cursor, std::span<const uint8_t> bytes) override {
    using namespace std::chrono;
    Record record{};
    if (bytes.size() != sizeof(record)) return Error::write_fault;
    std::memcpy(&record, bytes.data(), sizeof(record));
    clock_.set(first_day + days(record.days) + hours(record.hours) + minutes(record.minutes) +
               seconds(record.seconds) + Hundredths(record.hundredths));
    return sizeof(record);
  }

 private:
  struct Record {
    uint16_t days;
    uint8_t minutes, hours, hundredths, seconds;
  };
  static constexpr auto first_day =
      std::chrono::sys_days(std::chrono::year(first_year) / 1 / 1).time_since_epoch();

  WallClock& clock_;
};

// Both entry points of each driver lead here. The host does a driver's work itself, so a request
// that a guest sends straight to one gets "unknown command".
constexpr std::array<uint8_t, 7> refuse_request{0x26, 0xC7, 0x47,
                                                0x03, 0x03, 0x81,  // mov word [es:bx+3], 8103h
                                                0xCB};             // retf

}  // namespace

Devices::Devices(pc::Machine& machine, DataSegment& data, pc::Console& console, WallClock& clock)
    : data_(data), console_(std::make_shared<ConsoleDevice>(console)) {
  const uint16_t entry = DataSegment::pointer_to(data.place(refuse_request).linear()).offset;
  RealPtr previous;
  const auto link = [&](std::string_view name, uint16_t attributes,
                        std::shared_ptr<OpenFile> file) {
    const Linear address = previous.is_null() ? data.lists.field(&ListOfLists::nul_device).address()
                                              : data.reserve(sizeof(DeviceHeader)).linear();
    DeviceHeader header{{end_of_chain, end_of_chain}, attributes, entry, entry};
    header.name.fill(' ');
    name.copy(header.name.data(), header.name.size());
    data.memory.write(address, header);
    const RealPtr pointer = DataSegment::pointer_to(address);
    if (!previous.is_null()) data.memory.write(previous.linear(), pointer);
    own_.emplace_back(pointer, std::move(file));
    return previous = pointer;
  };
  const auto link_port = [&](std::string_view name) {
    const bool is_printer = name == "PRN" || name.starts_with("LPT");
    link(name, is_printer ? 0xA000 : character_device,
         std::make_shared<AbsentPort>(machine.log, name));
  };
  link("NUL", 0x8004, std::make_shared<OpenFile>());
  data.lists.set(&ListOfLists::console_device, link("CON", 0x8013, console_));
  link_port("AUX");
  link_port("PRN");
  data.lists.set(&ListOfLists::clock_device,
                 link("CLOCK$", 0x8008, std::make_shared<ClockDevice>(clock)));
  // A block device has its number of units in place of a name.
  disk_driver_ = link(std::string(1, drive_count), 0x0802, nullptr);
  for (const char* port : {"COM1", "LPT1", "LPT2", "LPT3", "COM2", "COM3", "COM4"}) link_port(port);

  machine.serve(0x1B, [this] { console_->press_break(); });
}

RealPtr Devices::find(std::string_view name) const {
  constexpr int longest_chain = 256;
  std::string stem = device_stem(name);
  if (stem.size() > DeviceHeader{}.name.size()) return {};
  stem.resize(DeviceHeader{}.name.size(), ' ');
  RealPtr address = own_.front().first;
  for (int i = 0; i < longest_chain && address.offset != end_of_chain; ++i) {
    const DeviceHeader device = header(address);
    if ((device.attributes & character_device) != 0 &&
        std::equal(stem.begin(), stem.end(), device.name.begin())) {
      return address;
    }
    address = device.next;
  }
  return {};
}

std::shared_ptr<OpenFile> Devices::open(RealPtr header) const {
  const auto own = std::find_if(own_.begin(), own_.end(),
                                [&](const auto& device) { return device.first == header; });
  return own == own_.end() ? nullptr : own->second;
}

}  // namespace dosx::dos
