// The part of USER that needs no desktop.

#include "dosx/dos/file_table.h"
#include "krnl16/ansi.h"
#include "krnl16/api/exports.h"
#include "krnl16/atoms.h"
#include "krnl16/kernel.h"
#include "krnl16/resources.h"

namespace dosx::krnl16::api {
namespace {

// By their IDs.
constexpr std::array<std::string_view, 8> button_names{"",      "OK",     "Cancel", "Abort",
                                                       "Retry", "Ignore", "Yes",    "No"};
// The IDs for each type of box.
constexpr std::array<std::string_view, 6> button_sets{"\1",     "\1\2", "\3\4\5",
                                                      "\6\7\2", "\6\7", "\4\2"};

// An empty line or the end of the input chooses the default button.
uint16_t message_box(Kernel& kernel, uint16_t /*window*/, abi::Text text, abi::Text caption,
                     uint16_t style) {
  const auto say = [&](const std::string& words) {
    static_cast<void>(kernel.dos.write(dos::handle::output, to_oem(words)));
  };
  std::string message = caption.is_null() ? "Error" : caption.text();
  if (!message.empty()) message += ": ";
  for (const char letter : text.or_empty()) {
    if (letter != '\r') message += letter == '\n' ? std::string("\r\n") : std::string(1, letter);
  }
  say(message + "\r\n");
  const std::string_view buttons = button_sets[(style & 0x0FU) % button_sets.size()];
  const size_t preferred = style >> 8 & 3U;
  const auto fallback = static_cast<uint8_t>(buttons[preferred < buttons.size() ? preferred : 0]);
  std::string prompt;
  for (const uint8_t id : buttons)
    prompt += (prompt.empty() ? "" : ", ") + std::string(button_names[id]);
  while (buttons.size() > 1) {
    say(prompt + " [" + std::string(button_names[fallback]) + "]?\r\n");
    const std::string answer = ansi_upper(kernel.dos.read_line().value_or(""));
    if (answer.empty()) break;
    for (const uint8_t id : buttons) {
      if (ansi_upper(button_names[id]).starts_with(answer)) return id;
    }
  }
  return fallback;
}

uint16_t load_string(Kernel& kernel, Handle instance, uint16_t id, abi::Bytes buffer,
                     uint16_t room) {
  constexpr uint16_t strings_per_table = 16;
  const ModulePtr module = kernel.modules.find(instance);
  const NeFile::Resource* table =
      module ? find_resource(module->file, "#6", '#' + std::to_string(id / strings_per_table + 1))
             : nullptr;
  std::string_view rest = table != nullptr ? module->file.data_of(*table) : "";
  std::string_view text;
  for (int index = 0; index <= id % strings_per_table; ++index) {
    text = rest.empty() ? rest : rest.substr(1, static_cast<uint8_t>(rest.front()));
    rest.remove_prefix(std::min(text.size() + 1, rest.size()));
  }
  return buffer.put_text(text, room);
}

class Uptime {
 public:
  explicit Uptime(Kernel& kernel) : machine_(kernel.machine) {}

  uint32_t milliseconds() const {
    machine_.note_poll();
    return static_cast<uint32_t>(machine_.clock.now() / std::chrono::milliseconds(1));
  }

 private:
  pc::Machine& machine_;
};

// The one table that all tasks share.
class GlobalAtoms {
 public:
  explicit GlobalAtoms(Kernel& kernel) : kernel_(kernel) {}

  Atoms table() {
    constexpr uint16_t first_size = 0x400;
    const bool is_new = segment_.is_null();
    if (is_new) {
      const Block* block = kernel_.heap.allocate({.size = first_size, .is_kernels = true});
      if (block == nullptr) kernel_.tasks.fail("ran out of memory for the global atom table");
      kernel_.heap.clear(*block, 0);
      segment_ = block->selector;
    }
    LocalHeap heap(kernel_.machine, kernel_.heap, segment_);
    if (is_new) heap.create(sizeof(InstanceData), first_size - 1);
    return Atoms(heap);
  }

 private:
  Kernel& kernel_;
  Selector segment_;
};

}  // namespace

Exports user_exports() {
  using abi::Text;
  const auto tick_count = [](Uptime& uptime) { return uptime.milliseconds(); };
  return {
      far_pascal(1, "MessageBox", message_box),
      // With no windows, a task needs no message queue.
      far_pascal(5, "InitApp", [](Handle) { return true; }),
      far_pascal(7, "ExitWindows",
                 [](Kernel& k, uint32_t code, uint16_t) { k.tasks.quit_all(low_byte(code)); }),
      far_pascal(13, "GetTickCount", tick_count),
      far_pascal(15, "GetCurrentTime", tick_count),
      far_pascal(
          104, "MessageBeep",
          [](Kernel& k, uint16_t) { k.bridge.interrupt(0x10, {.ax = make_word(0x0E, '\a')}); }),
      far_pascal(176, "LoadString", load_string),
      far_pascal(268, "GlobalAddAtom",
                 [](GlobalAtoms& atoms, Text name) { return atoms.table().add(name); }),
      far_pascal(269, "GlobalDeleteAtom",
                 [](GlobalAtoms& atoms, uint16_t atom) -> uint16_t {
                   return atoms.table().remove(atom) ? 0 : atom;
                 }),
      far_pascal(270, "GlobalFindAtom",
                 [](GlobalAtoms& atoms, Text name) { return atoms.table().find(name); }),
      far_pascal(271, "GlobalGetAtomName",
                 [](GlobalAtoms& atoms, uint16_t atom, abi::Bytes buffer, uint16_t room) {
                   return buffer.put_text(atoms.table().name(atom), room);
                 }),
  };
}

}  // namespace dosx::krnl16::api
