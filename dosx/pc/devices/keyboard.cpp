#include "dosx/pc/devices/keyboard.h"

#include <utility>

#include "dosx/pc/bits.h"

namespace dosx::pc {
namespace {

using namespace std::chrono_literals;

constexpr uint16_t keyboard_status_port = 0x64;
constexpr uint8_t interrupt_enabled = 0x01;  // In the configuration byte, as is the next.
constexpr uint8_t keyboard_inhibited = 0x10;
constexpr uint8_t acknowledgement = 0xFA;
constexpr uint8_t resend_request = 0xFE;

enum ControllerCommand : uint8_t {
  read_configuration = 0x20,
  write_configuration = 0x60,
  test_mouse_port = 0xA9,
  test_controller = 0xAA,
  test_keyboard_port = 0xAB,
  inhibit_keyboard = 0xAD,
  allow_keyboard = 0xAE,
  read_output_port = 0xD0,
  write_output_port = 0xD1,
  write_keyboard_output = 0xD2,
  write_mouse_output = 0xD3,
  write_to_mouse = 0xD4,
  reset_processor = 0xFE,
};

enum KeyboardCommand : uint8_t {
  set_lights = 0xED,
  echo = 0xEE,
  select_code_set = 0xF0,
  identify = 0xF2,
  set_repeat_rate = 0xF3,
  start_scanning = 0xF4,
  stop_scanning = 0xF5,
  reset_keyboard = 0xFF,
};

}  // namespace

Keyboard::Keyboard(Machine& machine) : machine_(machine) {
  machine.ports.attach(
      data_port, 1, [this](uint16_t) { return read_data(); },
      [this](uint16_t, uint8_t value) { write_data(value); });
  machine.ports.attach(
      keyboard_status_port, 1, [this](uint16_t) { return read_status(); },
      [this](uint16_t, uint8_t value) { command_controller(value); });
  machine.attach(*this);
}

void Keyboard::send(KeyEvent event) { queue(event, false); }

void Keyboard::type(std::span<const KeyEvent> events) {
  for (size_t i = 0; i < events.size(); ++i) queue(events[i], i == 0);
}

void Keyboard::queue(KeyEvent event, bool waits_for_room) {
  const auto code = static_cast<uint16_t>(event.key);
  const uint8_t release = event.down ? 0 : 0x80;
  const auto add = [&](uint8_t byte) {
    codes_.push_back({byte, std::exchange(waits_for_room, false)});
  };
  if (high_byte(code) != 0) add(high_byte(code));
  if (event.key == Key::pause) add(static_cast<uint8_t>(Key::left_control) | release);
  add(low_byte(code) | release);
}

platform::Duration Keyboard::advance(platform::Duration now) {
  // A handler that chains to the BIOS reads the port twice, and must get the same byte.
  constexpr auto byte_time = 1ms;
  const bool can_send = !output_full_ && !machine_.interrupts.is_busy(irq);
  if (can_send && !replies_.empty()) reply({});
  if (codes_.empty() || output_full_ || !scanning_ || has(configuration_, keyboard_inhibited) ||
      (codes_.front().waits_for_room && !has_room_())) {
    return platform::Duration::max();
  }
  if (can_send && now >= next_code_) {
    present(codes_.front().byte);
    codes_.pop_front();
    next_code_ = now + byte_time;
  }
  return now + byte_time;
}

void Keyboard::present(uint8_t byte) {
  output_ = byte;
  output_full_ = true;
  if (has(configuration_, interrupt_enabled)) machine_.interrupts.raise(irq);
}

void Keyboard::reply(std::initializer_list<uint8_t> bytes) {
  if (bytes.size() != 0) replies_ = bytes;
  if (output_full_ || replies_.empty()) return;
  is_answer_due_ = false;
  present(replies_.front());
  replies_.pop_front();
}

// The keyboard takes a moment to answer. So a program that polls with interrupts on, as Setup of
// Windows 3.0 does, sees the byte arrive before the BIOS's handler takes it.
void Keyboard::answer(std::initializer_list<uint8_t> bytes) {
  replies_ = bytes;
  is_answer_due_ = true;
}

uint8_t Keyboard::read_data() {
  if (is_answer_due_) reply({});
  output_full_ = false;
  machine_.interrupts.lower(irq);
  return output_;
}

uint8_t Keyboard::read_status() {
  constexpr uint8_t tested_and_unlocked = 0x14;
  reply({});
  return with(tested_and_unlocked, 1, output_full_);
}

void Keyboard::write_data(uint8_t value) {
  switch (std::exchange(controller_command_, 0)) {
    case write_configuration: configuration_ = value; break;
    case write_output_port: output_port_ = value; break;
    case write_keyboard_output: reply({value}); break;
    case write_mouse_output:
    case write_to_mouse: machine_.log.missing("the mouse port of the keyboard controller"); break;
    default: command_keyboard(value);
  }
}

void Keyboard::command_controller(uint8_t command) {
  switch (command) {
    case read_configuration: reply({configuration_}); break;
    case test_controller: reply({0x55}); break;
    case test_mouse_port:
    case test_keyboard_port: reply({0}); break;
    case inhibit_keyboard:
    case allow_keyboard:
      configuration_ = with(configuration_, keyboard_inhibited, command == inhibit_keyboard);
      break;
    case read_output_port: reply({output_port_}); break;
    case write_configuration:
    case write_output_port:
    case write_keyboard_output:
    case write_mouse_output:
    case write_to_mouse: controller_command_ = command; break;
    case reset_processor: machine_.crash("the program reset the processor"); break;
    default: break;
  }
}

void Keyboard::command_keyboard(uint8_t command) {
  configuration_ = with(configuration_, keyboard_inhibited, false);
  if (const uint8_t waiting = std::exchange(keyboard_command_, 0); waiting != 0) {
    constexpr uint8_t translated_set_2 = 0x41;
    const bool asks_for_set = waiting == select_code_set && command == 0;
    asks_for_set ? answer({acknowledgement, translated_set_2}) : answer({acknowledgement});
    return;
  }
  switch (command) {
    case echo: answer({echo}); return;
    case identify: answer({acknowledgement, 0xAB, 0x41}); return;
    case reset_keyboard:
      scanning_ = true;
      answer({acknowledgement, 0xAA});
      return;
    case set_lights:
    case select_code_set:
    case set_repeat_rate: keyboard_command_ = command; break;
    case start_scanning:
    case stop_scanning: scanning_ = command == start_scanning; break;
    default:
      if (command < set_lights) return answer({resend_request});
  }
  answer({acknowledgement});
}

}  // namespace dosx::pc
