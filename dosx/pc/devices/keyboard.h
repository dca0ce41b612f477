#pragma once

#include <deque>

#include "dosx/pc/devices/key_layout.h"
#include "dosx/pc/machine.h"

namespace dosx::pc {

// The keyboard and its 8042, which always translates to scan code set 1.
class Keyboard final : public Peripheral {
 public:
  static constexpr uint8_t irq = 1;
  static constexpr uint8_t data_port = 0x60;

  explicit Keyboard(Machine& machine);

  // A key that the user holds or lets go now.
  void send(KeyEvent event);
  // Keys that can wait: none is sent while the guest has no room for it.
  void type(std::span<const KeyEvent> events);
  void set_room_test(std::function<bool()> has_room) { has_room_ = std::move(has_room); }
  // The bytes that the guest has yet to read.
  size_t backlog() const { return codes_.size() + (output_full_ ? 1 : 0); }

  platform::Duration advance(platform::Duration now) override;

 private:
  struct Code {
    uint8_t byte;
    bool waits_for_room;
  };

  void queue(KeyEvent event, bool waits_for_room);
  void present(uint8_t byte);
  void reply(std::initializer_list<uint8_t> bytes);
  void answer(std::initializer_list<uint8_t> bytes);
  uint8_t read_data();
  uint8_t read_status();
  void write_data(uint8_t value);
  void command_controller(uint8_t command);
  void command_keyboard(uint8_t command);

  Machine& machine_;
  std::function<bool()> has_room_ = [] { return true; };
  std::deque<Code> codes_;
  std::deque<uint8_t> replies_;
  platform::Duration next_code_{};
  uint8_t output_ = 0;
  bool output_full_ = false;
  bool is_answer_due_ = false;
  bool scanning_ = true;
  uint8_t configuration_ = 0x47;
  uint8_t output_port_ = 0xDF;
  uint8_t controller_command_ = 0;  // One that waits for its argument, as is the next.
  uint8_t keyboard_command_ = 0;
};

}  // namespace dosx::pc
