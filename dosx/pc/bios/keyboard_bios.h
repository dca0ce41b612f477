#pragma once

#include <memory>

#include "dosx/pc/bios/data_area.h"
#include "dosx/pc/bios/read_watch.h"
#include "dosx/pc/call.h"
#include "dosx/pc/console.h"
#include "dosx/pc/devices/keyboard.h"

namespace dosx::pc {

// INT 09h and 16h. All their state is in the BIOS data area, where programs edit it.
class KeyboardBios {
 public:
  enum class Keys : uint8_t { original, enhanced };

  KeyboardBios(Machine& machine, Keyboard& keyboard);

  std::optional<Keystroke> peek(Keys keys);
  std::optional<Keystroke> poll(Keys keys);
  std::optional<Keystroke> take(Keys keys);
  bool is_empty() const;
  // How often poll() and take() have found nothing.
  uint64_t vain_polls() const { return vain_polls_; }
  uint64_t vain_reads() const { return vain_reads_; }
  // DJGPP's library and others look at the buffer's pointers, and call only once a key is there.
  // While this is on such looks count as polls, at the next call, and the first page is slow.
  void watch_buffer(bool on);
  // `is_attended` tells whether the program shows a mouse pointer.
  void set_attendance_test(std::function<bool()> is_attended) {
    is_attended_ = std::move(is_attended);
  }

 private:
  uint16_t tail() const;
  void note_vain_poll();
  uint16_t after(uint16_t position) const;
  bool has_room() const;
  bool store(Keystroke keystroke);
  void drop_first();

  void receive(uint8_t byte);
  bool track_modifier(Key key, bool down);
  bool track_lock(Key key, bool down);
  void press(Key key);
  void set_bits(uint8_t BiosData::*field, uint8_t mask, bool on);

  void serve(Call& call);
  void read_key(Call& call, Keys keys);
  void check_key(Call& call, Keys keys);

  Machine& machine_;
  memory::Ref<BiosData> data_;
  RealPtr service_stub_;
  RealPtr break_code_;
  RealPtr print_screen_code_;
  uint16_t repeat_setting_ = 0x010B;
  std::unique_ptr<ReadWatch> watch_;
  std::function<bool()> is_attended_ = [] { return false; };
  uint64_t last_poll_ = 0;  // In instructions, as is the next.
  uint64_t last_gap_ = 0;
  uint64_t dos_calls_ = 0;
  uint32_t even_gaps_ = 0;
  uint64_t vain_polls_ = 0;
  uint64_t vain_reads_ = 0;
};

}  // namespace dosx::pc
