// SOUND's one voice, and MMSYSTEM as it is on a machine that can play only whole sounds.

#include <cmath>

#include "thunks/common/guest_files.h"
#include "thunks/common/guest_memory.h"
#include "thunks/common/late_function.h"
#include "thunks/libraries/modules.h"

// It needs windows.h before it.
#include <mmsystem.h>

namespace dosx::thunks::libraries {
namespace {

// Win32 reads a sound for as long as it plays, so the bytes are kept here.
class Loudspeaker {
 public:
  explicit Loudspeaker(Kernel& /*kernel*/) {}
  ~Loudspeaker() { stop(); }

  // `format` and `samples` are the contents of a wave file's two chunks.
  bool play(std::string_view format, std::string_view samples, DWORD flags) {
    const auto chunk = [](const char* name, std::string_view body) {
      return name + bytes_of(static_cast<uint32_t>(body.size())) + std::string(body);
    };
    stop();
    wave_ = chunk("RIFF", "WAVE" + chunk("fmt ", format) + chunk("data", samples));
    return DOSX_LATE("winmm.dll", PlaySoundA)(wave_.data(), nullptr,
                                              flags | SND_MEMORY | SND_NODEFAULT) != 0;
  }
  void stop() {
    if (!wave_.empty()) DOSX_LATE("winmm.dll", PlaySoundA)(nullptr, nullptr, 0);
    wave_.clear();
  }

 private:
  std::string wave_;
};

class Voice {
 public:
  static constexpr int16_t queue_full = -4;

  explicit Voice(Kernel& kernel) : kernel_(kernel) {}

  int16_t add_note(uint16_t note, uint16_t length, uint16_t dots) {
    constexpr int16_t bad_note = -5;
    constexpr uint16_t highest = 84;
    constexpr int concert_a = 34;
    if (note > highest || length == 0) return bad_note;
    const double whole_note = 4 * 60.0 / tempo_;
    const double hertz = note == 0 ? 0 : 440 * std::exp2((note + pitch_ - concert_a) / 12.0);
    return add_tone(hertz, whole_note / length * (2 - std::exp2(-dots)));
  }
  int16_t add_tone(double hertz, double seconds) {
    constexpr double longest_queue = 120;
    if (seconds + static_cast<double>(samples_.size()) / rate > longest_queue) return queue_full;
    for (int i = 0; i < seconds * rate; ++i) {
      const bool is_high = std::fmod(i * hertz / rate, 1) >= 0.5;
      samples_ += static_cast<char>(is_high ? 0x90 : 0x70);
    }
    ++notes_;
    return 0;
  }
  int16_t set_accent(uint16_t tempo, uint16_t pitch) {
    constexpr int16_t bad_tempo = -8;
    if (tempo < 32 || tempo > UINT8_MAX) return bad_tempo;
    tempo_ = tempo;
    pitch_ = pitch % 84;
    return 0;
  }
  uint16_t notes() const { return notes_; }

  int16_t start() {
    const PCMWAVEFORMAT format{{WAVE_FORMAT_PCM, 1, rate, rate, 1}, CHAR_BIT};
    if (samples_.empty()) return 0;
    const bool plays = kernel_.part<Loudspeaker>().play(bytes_of(format), samples_, SND_ASYNC);
    end_ = GetTickCount64() + (plays ? samples_.size() * 1000 / rate : 0);
    samples_.clear();
    notes_ = 0;
    return 0;
  }
  int16_t stop() {
    kernel_.part<Loudspeaker>().stop();
    samples_.clear();
    end_ = notes_ = 0;
    return 0;
  }
  int16_t wait() const {
    while (GetTickCount64() < end_) kernel_.tasks.pause();
    return 0;
  }

 private:
  static constexpr DWORD rate = 22050;

  Kernel& kernel_;
  std::string samples_;
  uint16_t notes_ = 0;
  uint16_t tempo_ = 120;
  int pitch_ = 0;
  uint64_t end_ = 0;
};

std::string_view chunk_of(std::string_view wave, std::string_view name) {
  constexpr size_t head = 8;
  for (size_t at = head + name.size(); at + head <= wave.size();) {
    const size_t size = from_bytes<uint32_t>(wave.substr(at + name.size()));
    if (wave.substr(at, name.size()) == name) return wave.substr(at + head, size);
    at += head + size + size % 2;
  }
  return {};
}

// The file is taken apart and put together again, so that its sizes are true.
bool play_sound(Kernel& kernel, Loudspeaker& loudspeaker, Text sound, uint16_t flags) {
  if (sound.is_null()) {
    loudspeaker.stop();
    return true;
  }
  const std::string wave = (flags & SND_MEMORY) != 0
                               ? read_huge(sound, (sound + 4).load<uint32_t>() + uint64_t{8})
                               : read_guest_file(kernel, sound.text()).value_or("");
  const auto format = from_bytes<PCMWAVEFORMAT>(chunk_of(wave, "fmt "));
  if (format.wf.wFormatTag != WAVE_FORMAT_PCM || format.wf.nBlockAlign == 0 ||
      format.wf.nAvgBytesPerSec < format.wf.nBlockAlign) {
    return (flags & SND_NODEFAULT) == 0 && MessageBeep(MB_OK) != 0;
  }
  const DWORD manner = (flags & SND_ASYNC) != 0 ? flags & DWORD{SND_ASYNC | SND_LOOP} : 0;
  return loudspeaker.play(bytes_of(format), chunk_of(wave, "data"), manner);
}

uint16_t no_devices() { return 0; }

uint32_t no_media_control(Kernel& kernel) {
  kernel.machine.log.missing("the media control interface");
  return MCIERR_DEVICE_NOT_INSTALLED;
}

}  // namespace

Exports sound_exports() {
  return {
      far_pascal(1, "OpenSound", []() -> uint16_t { return 1; }),
      // What is queued plays out: programs close the device straight after they start it.
      far_pascal(2, "CloseSound", [](Voice& voice) { voice.start(); }),
      // The queue is always larger than any that can be asked for.
      far_pascal(3, "SetVoiceQueueSize",
                 [](uint16_t /*voice*/, uint16_t /*bytes*/) -> uint16_t { return 0; }),
      far_pascal(4, "SetVoiceNote",
                 [](Voice& voice, uint16_t /*number*/, uint16_t note, uint16_t length,
                    uint16_t dots) { return voice.add_note(note, length, dots); }),
      far_pascal(5, "SetVoiceAccent",
                 [](Voice& voice, uint16_t /*number*/, uint16_t tempo, uint16_t /*volume*/,
                    uint16_t /*mode*/, uint16_t pitch) { return voice.set_accent(tempo, pitch); }),
      far_pascal(8, "SetVoiceSound",
                 [](Voice& voice, uint16_t /*number*/, uint32_t frequency, uint16_t ticks) {
                   constexpr double ticks_per_second = 400;
                   return voice.add_tone(high_word(frequency), ticks / ticks_per_second);
                 }),
      far_pascal(9, "StartSound", [](Voice& voice) { return voice.start(); }),
      far_pascal(10, "StopSound", [](Voice& voice) { return voice.stop(); }),
      far_pascal(11, "WaitSoundState",
                 [](Voice& voice, uint16_t /*state*/) { return voice.wait(); }),
      far_pascal(13, "CountVoiceNotes",
                 [](Voice& voice, uint16_t /*number*/) { return voice.notes(); }),
  };
}

Exports multimedia_exports() {
  return {
      far_pascal(2, "sndPlaySound", play_sound),
      far_pascal(5, "mmsystemGetVersion", []() -> uint16_t { return 0x0101; }),
      far_pascal(101, "joyGetNumDevs", no_devices),
      far_pascal(201, "midiOutGetNumDevs", no_devices),
      far_pascal(301, "midiInGetNumDevs", no_devices),
      far_pascal(350, "auxGetNumDevs", no_devices),
      far_pascal(401, "waveOutGetNumDevs", no_devices),
      far_pascal(501, "waveInGetNumDevs", no_devices),
      far_pascal(604, "timeGetDevCaps",
                 [](Bytes to, uint16_t room) -> uint16_t {
                   constexpr std::array<uint16_t, 2> periods{1, UINT16_MAX};
                   to.write(bytes_of(periods).substr(0, room));
                   return TIMERR_NOERROR;
                 }),
      far_pascal(605, "timeBeginPeriod",
                 [](uint16_t period) { return DOSX_LATE("winmm.dll", timeBeginPeriod)(period); }),
      far_pascal(606, "timeEndPeriod",
                 [](uint16_t period) { return DOSX_LATE("winmm.dll", timeEndPeriod)(period); }),
      far_pascal(607, "timeGetTime", [] { return DOSX_LATE("winmm.dll", timeGetTime)(); }),
      far_pascal(
          701, "mciSendCommand",
          [](Kernel& k, uint16_t, uint16_t, uint32_t, uint32_t) { return no_media_control(k); }),
      far_pascal(702, "mciSendString",
                 [](Kernel& k, Text, Bytes, uint16_t, uint16_t) { return no_media_control(k); }),
      far_pascal(706, "mciGetErrorString",
                 [](uint32_t error, Bytes to, uint16_t room) {
                   std::array<char, MAXERRORLENGTH> text{};
                   const bool is_known = DOSX_LATE("winmm.dll", mciGetErrorStringA)(
                                             error, text.data(), MAXERRORLENGTH) != 0;
                   to.put_text(text.data(), room);
                   return is_known;
                 }),
  };
}

}  // namespace dosx::thunks::libraries
