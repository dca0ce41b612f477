#include "tests/fuzz/win32/desktop_calls.h"

#include <fmt/core.h>

#include "dosx/abi/plain_bytes.h"
#include "dosx/dos/names.h"
#include "tests/fuzz/win32/inventor.h"

namespace dosx::fuzz {
namespace {

using Words = std::vector<uint16_t>;

Words operator+(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

Words both(uint32_t value) { return {high_word(value), low_word(value)}; }

// These would end the run, wait for long, or start it again.
bool is_spared(const Callee& callee) {
  constexpr auto names =
      std::to_array<std::string_view>({"ExitWindows", "ExitWindowsExec", "WaitSoundState",
                                       "GetMessage", "WaitMessage", "MakeCalls"});
  return std::ranges::count(names, callee.prototype.name) != 0;
}

// A function's parameters as letters: w, d, p and t for word, doubleword, pointer and text.
std::string layout_in(std::string_view trace) {
  std::string layout;
  const size_t open = trace.find('(') + 1;
  for (const std::string& each :
       dos::split_path(trace.substr(open, trace.find(')') - open), ", ")) {
    if (each.starts_with('"') && layout.ends_with('p')) layout.back() = 't';
    if (each.size() == 4) layout += 'w';
    if (each.size() == 8) layout += 'd';
    if (each.size() == 9) layout += 'p';
  }
  return layout;
}

class DesktopCalls {
 public:
  DesktopCalls(krnl16::Kernel& kernel, uint32_t seed, const std::string& last_line,
               const std::function<void(const std::string&)>& announce)
      : kernel_(kernel),
        last_line_(last_line),
        announce_(announce),
        callees_(callees_in(kernel.builtins, {"USER", "GDI", "COMMDLG", "SHELL", "SOUND",
                                              "MMSYSTEM", "DDEML", "OLECLI", "OLESVR"})),
        caller_(kernel, Inventor::data_size),
        make_(kernel, caller_, seed) {
    std::erase_if(callees_, is_spared);
    for (const Callee& callee : callees_) {
      if (!caller_.entry_of(callee)) load(kernel, callee.module);
    }
    make_.windows = make_.contexts = {0};
    make_.handles = {caller_.instance()};
    for (const char* name : {"DefWindowProc", "DefDlgProc", "DefMDIChildProc", "GetTickCount",
                             "SetFocus", "IsWindow"}) {
      make_.procedures.push_back(caller_.entry_of(named(name)).value().value());
    }
    make_.procedures.push_back(kernel.add_entry([this] { meddle(); }, procedure_bytes).value());
  }

  void furnish() {
    constexpr uint16_t visible_frame = 0x10CF;
    constexpr uint16_t visible_child = 0x5000;
    const uint16_t main = make_window("Acts", visible_frame, 0, 0);
    make_.windows = {main};
    for (const char* kind : {"edit", "edit", "listbox", "listbox", "combobox", "combobox", "button",
                             "static", "scrollbar", "mdiclient"}) {
      const uint16_t style = low_word(make_.below(0x10000) & make_.below(0x10000));
      make_.windows.push_back(make_window(kind, visible_child, style, main));
    }
    if (make_.below(2) == 0) {
      constexpr uint16_t procedure_index = 0xFFFC;
      call("SetWindowLong", Words{main, procedure_index} + both(make_.procedures.back()));
    }
    make_.windows.push_back(call("CreateDialogIndirect",
                                 Words{caller_.instance()} + both(make_.resource(Format::dialog)) +
                                     Words{main} + both(make_.any_of(make_.procedures))));
    make_.contexts = {call("GetDC", {main}), call("CreateCompatibleDC", {0}),
                      call("CreateMetaFile", {0, 0})};
    const uint16_t bitmap = call("CreateCompatibleBitmap", {make_.contexts[0], 16, 16});
    call("SelectObject", {make_.contexts[1], bitmap});
    make_.handles = {caller_.instance(),
                     caller_.task(),
                     bitmap,
                     call("CreateBitmap", {8, 8, 1, 1, 0, 0}),
                     call("CreatePen", {0, 3, 0, 0}),
                     call("CreateSolidBrush", {0, 0xFF}),
                     call("CreateRectRgn", {0, 0, 9, 9}),
                     call("GetStockObject", {15}),
                     call("LoadIcon", {0, 0, 0x7F00}),
                     call("LoadMenuIndirect", both(make_.resource(Format::menu))),
                     make_.block(Format::bitmap),
                     make_.block(Format::metafile)};
  }

  void take_step() {
    constexpr auto senders =
        std::to_array<std::string_view>({"SendMessage", "SendMessage", "SendMessage", "PostMessage",
                                         "DefWindowProc", "DefDlgProc"});
    const uint32_t choice = make_.below(32);
    if (choice < 8) {
      call(make_.any_of(senders),
           Words{make_.any_of(make_.windows), make_.message(), make_.word()} +
               both(make_.below(2) == 0 ? make_.pointer() : make_.dword()));
    } else if (choice == 8) {
      const uint16_t metafile = make_.block(Format::metafile);
      call("PlayMetaFile", {make_.any_of(make_.contexts), metafile});
    } else if (choice == 9) {
      const Words message = both(make_.place(std::string(18, '\0')));
      if (call("PeekMessage", message + Words{0, 0, 0, 1}) != 0) call("DispatchMessage", message);
    } else {
      call_with_any_arguments(make_.any_of(callees_));
    }
  }

 private:
  static constexpr uint16_t procedure_bytes = 10;

  // A window procedure that now and then destroys its window, or some other.
  void meddle() {
    static constexpr abi::Prototype prototype{.name = "Meddle", .argument_bytes = procedure_bytes};
    abi::Frame frame(kernel_.machine, "ACTS", prototype);
    std::array<uint16_t, procedure_bytes / 2> words{};
    for (uint16_t& word : words) word = abi::Wire<uint16_t>::take(kernel_, frame);
    const auto call_within = [&](std::string_view name, std::initializer_list<uint16_t> arguments) {
      return kernel_.bridge.call_back(caller_.entry_of(named(name)).value(), arguments);
    };
    constexpr uint16_t command = 0x111;
    const bool is_notice = words[1] == command;
    if (make_.below(is_notice ? 3 : 40) == 0) {
      const auto victims = std::to_array({words[0], words[4], make_.any_of(make_.windows)});
      const uint16_t victim = make_.any_of(victims);
      announce_(fmt::format("  in message {:04X}: USER.DestroyWindow {:04X}", words[1], victim));
      call_within("DestroyWindow", {victim});
    }
    frame.give(call_within("DefWindowProc", {words[0], words[1], words[2], words[3], words[4]}));
  }

  void load(krnl16::Kernel& kernel, std::string_view module) {
    const std::vector<Callee> all = callees_in(kernel.builtins, {"KERNEL"});
    caller_.call(*std::ranges::find(all, "LoadLibrary", name_of), both(text(module)));
  }

  static std::string_view name_of(const Callee& callee) { return callee.prototype.name; }
  const Callee& named(std::string_view name) const {
    return callees_.at(
        static_cast<size_t>(std::ranges::find(callees_, name, name_of) - callees_.begin()));
  }
  uint32_t text(std::string_view bytes) { return make_.place(std::string(bytes) + '\0'); }

  uint16_t call(std::string_view name, const Words& words) { return call(named(name), words); }
  uint16_t call(const Callee& callee, const Words& words) {
    std::string line = fmt::format("{}.{}", callee.module, name_of(callee));
    for (const uint16_t word : words) line += fmt::format(" {:04X}", word);
    announce_(line);
    return low_word(caller_.call(callee, words).value_or(0));
  }

  uint16_t make_window(std::string_view kind, uint16_t style, uint16_t own_style, uint16_t parent) {
    const Words name = both(text(kind));
    return call("CreateWindow",
                name + name + Words{style, own_style, 0, 0, 90, 60, parent, 0, caller_.instance()} +
                    both(make_.place(std::string(4, '\0'))));
  }

  // Only the trace shows a function's parameters, so each is first called with zeros.
  const std::string& layout_of(const Callee& callee) {
    const auto [place, is_new] = layouts_.try_emplace(name_of(callee));
    if (!is_new) return place->second;
    call(callee, Words(callee.prototype.argument_bytes / 2));
    return place->second = layout_in(last_line_);
  }

  void call_with_any_arguments(const Callee& callee) {
    const std::string_view name = name_of(callee);
    const auto mentions = [&](std::string_view part) { return name.find(part) != name.npos; };
    Words words;
    for (const char kind : layout_of(callee)) {
      if (kind == 'w' && words.empty() && make_.below(3) != 0) {
        words = {make_.any_of(callee.module == "GDI" ? make_.contexts : make_.windows)};
      } else if (kind == 'w') {
        words.push_back(make_.word());
      } else if (kind == 'p' && mentions("DI") && make_.below(4) != 0) {
        words = words + both(make_.resource(Format::bitmap));
      } else {
        words = words + both(kind == 'd'   ? make_.dword()
                             : kind == 't' ? make_.text()
                                           : make_.pointer());
      }
    }
    const uint16_t result = call(callee, words);
    if (result < 0x400 || !(mentions("Create") || mentions("Load") || mentions("Begin"))) return;
    (mentions("Window") || mentions("Dialog") ? make_.windows
     : name.ends_with("DC")                   ? make_.contexts
                                              : make_.handles)
        .push_back(result);
  }

  krnl16::Kernel& kernel_;
  const std::string& last_line_;
  const std::function<void(const std::string&)>& announce_;
  std::vector<Callee> callees_;
  Caller caller_;
  Inventor make_;
  std::map<std::string_view, std::string> layouts_;
};

}  // namespace

void call_desktop(krnl16::Kernel& kernel, uint32_t seed, uint32_t count,
                  const std::string& last_line,
                  const std::function<void(const std::string&)>& announce) {
  constexpr uint32_t steps_per_set = 300;
  DesktopCalls calls(kernel, seed, last_line, announce);
  for (uint32_t step = 0; step < count; ++step) {
    if (step % steps_per_set == 0) calls.furnish();
    calls.take_step();
  }
}

}  // namespace dosx::fuzz
