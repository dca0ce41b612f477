#pragma once

#include "dosx/pc/bios/data_area.h"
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

 private:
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
  uint64_t vain_polls_ = 0;
  uint64_t vain_reads_ = 0;
};

}  // namespace dosx::pc
