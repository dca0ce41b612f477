#include "dosx/pc/bios/keyboard_bios.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "dosx/pc/bios/dispatch.h"
#include "dosx/pc/bios/keystrokes.h"
#include "dosx/pc/bits.h"

namespace dosx::pc {
namespace {

using namespace cpu::names;

// In BiosData::keys_held, which has the lock keys where shift_state has their states.
constexpr uint8_t left_control_held = 0x01;
constexpr uint8_t left_alt_held = 0x02;
constexpr uint8_t system_request_held = 0x04;
// In BiosData::keyboard_state.
constexpr uint8_t after_e1 = 0x01;
constexpr uint8_t after_e0 = 0x02;
constexpr uint8_t right_control_held = 0x04;
constexpr uint8_t right_alt_held = 0x08;
constexpr uint8_t enhanced_keyboard = 0x10;

constexpr uint8_t lock_bits = shift_bit::scroll_lock | shift_bit::num_lock | shift_bit::caps_lock;

Linear key_slot(uint16_t position) { return RealPtr::at(bios_data_segment, position).linear(); }

}  // namespace

KeyboardBios::KeyboardBios(Machine& machine, Keyboard& keyboard)
    : machine_(machine), data_(bios_data(machine.memory)) {
  constexpr uint16_t start = offsetof(BiosData, keys);
  for (const auto field : {&BiosData::key_head, &BiosData::key_tail, &BiosData::keys_start}) {
    data_.set(field, start);
  }
  data_.set(&BiosData::keys_end, start + sizeof(BiosData::keys));
  data_.set(&BiosData::keyboard_state, enhanced_keyboard);

  Stubs& stubs = machine.stubs;
  break_code_ = stubs.add_code({0xCD, 0x1B, 0xCB});         // int 1Bh; retf
  print_screen_code_ = stubs.add_code({0xCD, 0x05, 0xCB});  // int 05h; retf
  const RealPtr handler = stubs.add_code({
      0x50,                         // push ax
      0xE4, Keyboard::data_port,    // in al, 60h
      0xB4, 0x4F,                   // mov ah, 4Fh
      0xF9,                         // stc
      0xCD, 0x15,                   // int 15h
      0x73, cpu::host_call_length,  // jnc past the host call
  });
  stubs.add_host_call([this] { receive(machine_.cpu.registers().get(al)); });
  stubs.add_code({0x58});  // pop ax
  add_interrupt_end(stubs, Keyboard::irq);
  machine.set_vector(0x09, handler);

  service_stub_ = serve_bios(machine, 0x16, [this](Call& call) { serve(call); });
  keyboard.set_room_test([this] { return has_room(); });
}

uint16_t KeyboardBios::tail() const {
  const uint16_t position = data_.get(&BiosData::key_tail);
  if (watch_) --watch_->reads;
  return position;
}

void KeyboardBios::watch_buffer(bool on) {
  if (watch_) vain_polls_ += std::exchange(watch_->reads, 0);
  if (!on) watch_.reset();
  if (!on || watch_) return;
  watch_ = std::make_unique<ReadWatch>(machine_.memory, data_.field(&BiosData::key_tail).address());
}

// Turbo Vision's event loop is too long to pass for mere polling. It differs from a computation
// in that it shows a pointer, and does the same thing every time round without calling DOS.
void KeyboardBios::note_vain_poll() {
  constexpr uint64_t longest_loop = 20'000;
  constexpr uint32_t patience = 64;
  const uint64_t now = machine_.cpu.instructions();
  const uint64_t gap = now - std::exchange(last_poll_, now);
  const auto [shorter, longer] = std::minmax({gap, std::exchange(last_gap_, gap)});
  const uint64_t dos_calls = machine_.log.calls(Channel::dos);
  const bool called_dos = std::exchange(dos_calls_, dos_calls) != dos_calls;
  even_gaps_ =
      !called_dos && gap < longest_loop && longer - shorter <= gap / 8 ? even_gaps_ + 1 : 0;
  if (even_gaps_ > patience && is_attended_()) {
    machine_.idle(std::chrono::milliseconds(10));
  } else {
    machine_.note_poll();
  }
}

uint16_t KeyboardBios::after(uint16_t position) const {
  const uint16_t next = low_word(position + sizeof(Keystroke));
  return next < data_.get(&BiosData::keys_end) ? next : data_.get(&BiosData::keys_start);
}

bool KeyboardBios::has_room() const { return after(tail()) != data_.get(&BiosData::key_head); }

bool KeyboardBios::store(Keystroke keystroke) {
  if (!has_room()) return false;
  const uint16_t slot = tail();
  machine_.memory.write(key_slot(slot), keystroke);
  data_.set(&BiosData::key_tail, after(slot));
  return true;
}

void KeyboardBios::drop_first() {
  data_.set(&BiosData::key_head, after(data_.get(&BiosData::key_head)));
}

std::optional<Keystroke> KeyboardBios::peek(Keys keys) {
  // Bounded, because a program may have left the tail where the head never comes.
  constexpr int most_skipped = 256;
  for (int i = 0; i < most_skipped && !is_empty(); ++i, drop_first()) {
    const uint16_t head = data_.get(&BiosData::key_head);
    const auto stored = machine_.memory.read<Keystroke>(key_slot(head));
    if (keys == Keys::enhanced) return as_enhanced(stored);
    if (const auto keystroke = as_original(stored)) return keystroke;
  }
  return std::nullopt;
}

std::optional<Keystroke> KeyboardBios::take(Keys keys) {
  const auto keystroke = peek(keys);
  if (keystroke) drop_first();
  if (!keystroke) ++vain_reads_;
  return keystroke;
}

std::optional<Keystroke> KeyboardBios::poll(Keys keys) {
  const auto keystroke = peek(keys);
  if (!keystroke) ++vain_polls_;
  return keystroke;
}

bool KeyboardBios::is_empty() const { return data_.get(&BiosData::key_head) == tail(); }

void KeyboardBios::set_bits(uint8_t BiosData::*field, uint8_t mask, bool on) {
  data_.set(field, with(data_.get(field), mask, on));
}

void KeyboardBios::receive(uint8_t byte) {
  const uint8_t state = data_.get(&BiosData::keyboard_state);
  const uint8_t code = byte & 0x7F;
  const bool down = byte == code;
  // Pause sends E1h and then the codes of Ctrl and Num Lock.
  const bool within_pause = has(state, after_e1) && Key{code} == Key::left_control;
  set_bits(&BiosData::keyboard_state, after_e0, byte == 0xE0);
  set_bits(&BiosData::keyboard_state, after_e1, byte == 0xE1 || within_pause);
  if (has(state, after_e1) || Key{code} > Key::f12) return;

  const Key key{make_word(has(state, after_e0) ? 0xE0 : 0, code)};
  if (!track_modifier(key, down) && !track_lock(key, down) && down) press(key);
}

bool KeyboardBios::track_modifier(Key key, bool down) {
  switch (key) {
    case Key::left_shift:
      set_bits(&BiosData::shift_state, shift_bit::left_shift, down);
      return true;
    case Key::right_shift:
      set_bits(&BiosData::shift_state, shift_bit::right_shift, down);
      return true;
    case Key::system_request:
      set_bits(&BiosData::keys_held, system_request_held, down);
      return true;
    case Key::left_control: set_bits(&BiosData::keys_held, left_control_held, down); break;
    case Key::left_alt: set_bits(&BiosData::keys_held, left_alt_held, down); break;
    case Key::right_control: set_bits(&BiosData::keyboard_state, right_control_held, down); break;
    case Key::right_alt: set_bits(&BiosData::keyboard_state, right_alt_held, down); break;
    default: return false;
  }
  const uint8_t left = data_.get(&BiosData::keys_held);
  const uint8_t right = data_.get(&BiosData::keyboard_state);
  const bool alt = has(left, left_alt_held) || has(right, right_alt_held);
  set_bits(&BiosData::shift_state, shift_bit::alt, alt);
  set_bits(&BiosData::shift_state, shift_bit::control,
           has(left, left_control_held) || has(right, right_control_held));
  if (const uint8_t number = data_.get(&BiosData::alt_number); !alt && number != 0) {
    store({number, 0});
    data_.set(&BiosData::alt_number, 0);
  }
  return true;
}

bool KeyboardBios::track_lock(Key key, bool down) {
  const uint8_t bit = key == Key::caps_lock     ? shift_bit::caps_lock
                      : key == Key::num_lock    ? shift_bit::num_lock
                      : key == Key::scroll_lock ? shift_bit::scroll_lock
                      : key == Key::insert      ? shift_bit::insert
                                                : 0;
  if (bit == 0) return false;
  if (down && !has(data_.get(&BiosData::keys_held), bit)) {
    const uint8_t state = data_.get(&BiosData::shift_state) ^ bit;
    data_.set(&BiosData::shift_state, state);
    data_.set(&BiosData::keyboard_lights, (state & lock_bits) >> 4);
  }
  set_bits(&BiosData::keys_held, bit, down);
  return key != Key::insert;
}

void KeyboardBios::press(Key key) {
  const uint8_t state = data_.get(&BiosData::shift_state);
  if (const auto digit = keypad_digit(key); digit && has(state, shift_bit::alt)) {
    data_.set(&BiosData::alt_number, low_byte(data_.get(&BiosData::alt_number) * 10U + *digit));
  } else if (key == Key::control_break) {
    data_.set(&BiosData::key_head, tail());
    store({0, 0});
    data_.set(&BiosData::break_flag, 0x80);
    machine_.call_far(break_code_);
  } else if (key == Key::print_screen) {
    machine_.call_far(print_screen_code_);
  } else if (const auto keystroke = keystroke_for(key, state)) {
    data_.set(&BiosData::alt_number, 0);
    store(*keystroke);
  }
}

void KeyboardBios::read_key(Call& call, Keys keys) {
  if (const auto keystroke = take(keys)) {
    call.set(ax, std::bit_cast<uint16_t>(*keystroke));
  } else {
    machine_.retry(service_stub_);
  }
}

void KeyboardBios::check_key(Call& call, Keys keys) {
  const auto keystroke = poll(keys);
  call.set_zero(!keystroke);
  machine_.cpu.registers().set_flags(cpu::flag::interrupt, true);
  keystroke ? call.set(ax, std::bit_cast<uint16_t>(*keystroke)) : note_vain_poll();
}

void KeyboardBios::serve(Call& bios_call) {
  static constexpr auto services = std::to_array<Service<void(KeyboardBios&, Call&)>>({
      {0x00, "read key", [](KeyboardBios& bios, Call& call) { bios.read_key(call, Keys::original); }},
      {0x01, "check key", [](KeyboardBios& bios, Call& call) { bios.check_key(call, Keys::original); }},
      {0x02, "get shift state",
       [](KeyboardBios& bios, Call& call) {
         call.machine.note_poll();
         call.set(al, bios.data_.get(&BiosData::shift_state));
       }},
      {0x03, "repeat rate",
       [](KeyboardBios& bios, Call& call) {
         if (call.get(al) == 5) bios.repeat_setting_ = call.get(bx);
         if (call.get(al) == 6) call.set(bx, bios.repeat_setting_);
       }},
      {0x05, "store key",
       [](KeyboardBios& bios, Call& call) {
         call.set(al, bios.store(std::bit_cast<Keystroke>(call.get(cx))) ? 0 : 1);
       }},
      {0x09, "get abilities", [](KeyboardBios&, Call& call) { call.set(al, 0x3C); }},
      {0x0A, "get keyboard ID", [](KeyboardBios&, Call& call) { call.set(bx, 0x41AB); }},
      {0x10, "read key", [](KeyboardBios& bios, Call& call) { bios.read_key(call, Keys::enhanced); }},
      {0x11, "check key", [](KeyboardBios& bios, Call& call) { bios.check_key(call, Keys::enhanced); }},
      {0x12, "get shift state",
       [](KeyboardBios& bios, Call& call) {
         call.machine.note_poll();
         const uint8_t left = bios.data_.get(&BiosData::keys_held);
         const uint8_t right = bios.data_.get(&BiosData::keyboard_state);
         const uint8_t held = (left & (lock_bits | left_control_held | left_alt_held)) |
                              (right & (right_control_held | right_alt_held));
         call.set(al, bios.data_.get(&BiosData::shift_state));
         call.set(ah, with(held, 0x80, has(left, system_request_held)));
       }},
  });
  dispatch(services, 0x16, bios_call.get(ah), *this, bios_call);
}

}  // namespace dosx::pc
