// Functions 01h to 0Ch, which work through the standard handles.

#include "dosx/dos/services/service.h"

namespace dosx::dos::services {
namespace {

Status put_text(System& dos, uint16_t target, std::string_view text) {
  if (text.empty()) return {};
  dos.machine.note_work();
  return then(dos.files.channel(target), [&](const Channel& channel) {
    return then(channel.write(bytes_of(text)), [](size_t) {});
  });
}

Status put_character(System& dos, Call& call, uint16_t target) {
  const uint8_t character = call.get(dl);
  const Status status = put_text(dos, target, std::string(1, static_cast<char>(character)));
  if (status) call.set(al, character);
  return status;
}

// The end of a file reads as Ctrl-Z, where DOS would wait for ever.
Result<char> get_character(System& dos, uint16_t source, bool checks_break) {
  const auto channel = dos.files.channel(source);
  if (!channel) return ascii::end_of_file;
  if (checks_break && channel->is_console() && dos.devices.console().take_break(true))
    return Error::control_c;
  uint8_t byte = ascii::end_of_file;
  if (const auto count = channel->read({&byte, 1}, true); !count) return count.error();
  dos.machine.note_work();
  return static_cast<char>(byte);
}

template <uint16_t Source, bool ChecksBreak, bool Echoes>
Status read_character(System& dos, Call& call) {
  return then(get_character(dos, Source, ChecksBreak), [&](char character) {
    call.set(al, static_cast<uint8_t>(character));
    if (Echoes) static_cast<void>(put_text(dos, handle::output, {&character, 1}));
  });
}

bool poll_input(System& dos) {
  const auto input = dos.files.channel(handle::input);
  if (input && input->peek()) return true;
  dos.machine.note_poll();
  return false;
}

Status direct_console(System& dos, Call& call) {
  constexpr uint8_t wants_input = 0xFF;
  if (call.get(dl) != wants_input) return put_character(dos, call, handle::output);
  const bool is_ready = poll_input(dos);
  call.set_zero(!is_ready);
  if (is_ready) return read_character<handle::input, false, false>(dos, call);
  call.set(al, 0);
  return {};
}

Status read_line(System& dos, Call& call) {
  struct LineHead {
    uint8_t capacity;  // With the carriage return.
    uint8_t length;
  };
  const memory::Ref<LineHead> head(dos.memory, call.real_pointer(ds, dx));
  const Linear text = head.address() + sizeof(LineHead);
  const auto [capacity, length] = head.load();
  if (capacity == 0) return {};
  const auto input = dos.files.channel(handle::input);
  const bool is_typed = input && input->is_console();
  LineEditor& editor =
      dos.line_input
          ? *dos.line_input
          : dos.line_input.emplace(capacity - 1,
                                   dos.memory.read_string(text, std::min(length, capacity), '\r'),
                                   dos.console.column());
  // A file without line ends must not keep the host here.
  for (int patience = 4096; !editor.is_done(); --patience) {
    if (patience == 0) return Error::awaiting_stream;
    auto character = get_character(dos, handle::input, true);
    if (!character) return character.error();
    if (!is_typed) {
      // The host's text may end its lines with LF alone.
      if (std::exchange(dos.skip_line_feed, *character == '\r') && *character == '\n') continue;
      if (*character == ascii::end_of_file && editor.line().empty()) editor.take(*character);
      if (*character == '\n' || *character == ascii::end_of_file) character = '\r';
    }
    static_cast<void>(put_text(dos, handle::output, editor.take(*character)));
  }
  const std::string line = editor.line().substr(0, capacity - 1);
  dos.line_input.reset();
  head.set(&LineHead::length, static_cast<uint8_t>(line.size()));
  dos.memory.write_bytes(text, bytes_of(line + '\r'));
  return {};
}

Status flush_then_read(System& dos, Call& call) {
  const auto input = dos.files.channel(handle::input);
  if (input && input->is_console()) dos.devices.console().discard_input();
  const uint8_t function = call.get(al);
  if (std::string_view("\x01\x06\x07\x08\x0A").find(static_cast<char>(function)) ==
      std::string_view::npos) {
    call.set(al, 0);
    return {};
  }
  const Status status = pc::find_service(character_functions(), function)->run(dos, call);
  // When the call is made again, it must not discard the key that it waited for.
  if (!status) call.set(ah, function);
  return status;
}

constexpr auto character_table = std::to_array<Function>({
    {0x01, "read and echo", Report::silent, read_character<handle::input, true, true>},
    {0x02, "write character", Report::silent,
     [](System& dos, Call& call) { return put_character(dos, call, handle::output); }},
    {0x03, "read AUX", Report::silent, read_character<handle::auxiliary, false, false>},
    {0x04, "write AUX", Report::silent,
     [](System& dos, Call& call) { return put_character(dos, call, handle::auxiliary); }},
    {0x05, "write PRN", Report::silent,
     [](System& dos, Call& call) { return put_character(dos, call, handle::printer); }},
    {0x06, "direct console", Report::silent, direct_console},
    {0x07, "read raw", Report::silent, read_character<handle::input, false, false>},
    {0x08, "read", Report::silent, read_character<handle::input, true, false>},
    {0x09, "write string", Report::silent,
     [](System& dos, Call& call) {
       call.set(al, '$');
       return put_text(dos, handle::output, call.real_string(ds, dx, UINT16_MAX, '$'));
     }},
    {0x0A, "read line", Report::silent, read_line},
    {0x0B, "input status",
     [](System& dos, Call& call) { call.set(al, poll_input(dos) ? 0xFF : 0); }},
    {0x0C, "flush and read", Report::silent, flush_then_read},
});

}  // namespace

std::span<const Function> character_functions() { return character_table; }

}  // namespace dosx::dos::services
