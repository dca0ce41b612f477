#pragma once

#include "dosx/pc/machine.h"

namespace dosx::pc {

// The 8254, with the speaker and status bits of port 61h. Counts are worked out from the clock.
class Timer final : public Peripheral {
 public:
  static constexpr int64_t hertz = 1'193'182;
  // Told the speaker's frequency when it changes; 0 is silence.
  using ToneListener = std::function<void(uint32_t hertz)>;

  explicit Timer(Machine& machine);

  void set_tone_listener(ToneListener listener) { tone_listener_ = std::move(listener); }
  platform::Duration advance(platform::Duration now) override;

  static int64_t to_ticks(platform::Duration time);

 private:
  enum class Access : uint8_t { latch, low, high, both };
  enum class Mode : uint8_t { terminal_count, one_shot, rate, square, strobe, triggered_strobe };

  struct Counter {
    Mode mode = Mode::square;
    Access access = Access::both;
    bool decimal = false;
    bool gate = true;
    bool loaded = true;
    int64_t period = 0x10000;
    int64_t start = 0;                  // In ticks, as are the times below.
    std::optional<int64_t> stopped_at;  // While it waits for the gate.
    std::optional<uint8_t> written_low;
    std::optional<uint16_t> latched_count;
    std::optional<uint8_t> latched_status;
    bool reads_high = false;

    bool is_periodic() const { return mode == Mode::rate || mode == Mode::square; }
    bool is_triggered() const { return mode == Mode::one_shot || mode == Mode::triggered_strobe; }
    int64_t elapsed(int64_t now) const { return loaded ? stopped_at.value_or(now) - start : 0; }
    uint16_t count(int64_t now) const;
    bool output(int64_t now) const;
    void latch_count(int64_t now);
    void latch_status(int64_t now);
    void program(uint8_t control);
    uint8_t read(int64_t now);
    // Returns whether a whole count has arrived.
    bool write(uint8_t value, int64_t now);
    void set_gate(bool high, int64_t now);
  };

  int64_t catch_up();
  void write_control(uint8_t value);
  void write_count(size_t index, uint8_t value);
  uint8_t read_port_b();
  void write_port_b(uint8_t value);
  void update_tone();

  Machine& machine_;
  std::array<Counter, 3> counters_;
  std::optional<int64_t> next_interrupt_;
  int64_t owed_interrupts_ = 0;
  uint8_t port_b_ = 0;
  uint32_t tone_ = 0;
  ToneListener tone_listener_;
};

}  // namespace dosx::pc
