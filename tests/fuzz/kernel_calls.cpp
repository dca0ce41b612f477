// Sequences of calls of the built-in kernel's functions, for Windows and for OS/2, with arbitrary
// arguments. A program of ours calls a function that is added here, which makes them for it.

#include <cstring>

#include "dosx/abi/plain_bytes.h"
#include "tests/fuzz/caller.h"
#include "tests/fuzz/short_run.h"
#include "tests/fuzz/target.h"

namespace dosx::fuzz {
namespace {

#pragma pack(push, 1)

// One word of the stack, or two.
struct Argument {
  enum class Kind : uint8_t {
    word,
    small,
    result,  // AX of an earlier call, counting back from the last.
    stored,  // A word that a call may have left in the buffer.
    instance,
    task,
    dword,
    far_result,
    text,
    pointer,  // Into the buffer.
    code,
    count
  };
  Kind kind = Kind::word;
  uint16_t value = 0;
};

struct KernelCall {
  uint16_t function = 0;  // Beyond the last, the arguments are an address and what is stored there.
  std::array<Argument, 6> arguments;  // They repeat if the function takes more.
};
static_assert(sizeof(KernelCall) == record_size);

#pragma pack(pop)

const std::vector<Callee>& callees() {
  static const std::vector<Callee> all = callees_in(
      krnl16::standard_builtins(), {"KERNEL", "USER", "KEYBOARD", "WIN87EM", "VER", "LZEXPAND",
                                    "TOOLHELP", "DOSCALLS", "VIOCALLS", "KBDCALLS", "NLS", "MSG"});
  return all;
}

class CallPlayer {
 public:
  explicit CallPlayer(krnl16::Kernel& kernel) : kernel_(kernel), caller_(kernel, 0x2000) {
    for (uint32_t i = 0; i < texts.size(); ++i) kernel.at(data_ + i * text_room).put_text(texts[i]);
  }

  void make(const KernelCall& call) {
    constexpr size_t stores = 32;
    const size_t index = call.function % (callees().size() + stores);
    std::vector<uint16_t> words;
    for (size_t i = 0; words.size() < 24; ++i) push(words, call.arguments[i % 6]);
    if (index >= callees().size()) {
      abi::is_faultless([&] { kernel_.at({words[1], {words[0]}}).store(words[2]); });
    } else if (const auto result = caller_.call(callees()[index], words)) {
      results_.push_back(*result);
    }
  }

 private:
  static constexpr uint32_t text_room = 0x40;
  static constexpr uint32_t buffer_offset = 0x800;
  static constexpr auto texts = std::to_array<std::string_view>({"A.TXT",
                                                                 "COUNTER",
                                                                 "P.EXE",
                                                                 "P q",
                                                                 "EXIT.COM",
                                                                 "*.*",
                                                                 "SUB",
                                                                 "NEW.INI",
                                                                 "#1",
                                                                 "KERNEL",
                                                                 "D:\\KEPT.TXT",
                                                                 "OUT\\SECRET.TXT",
                                                                 "\\SHAREMEM\\A",
                                                                 "\\SEM\\A",
                                                                 "%s%-9ld%#.4x%c",
                                                                 "PATH",
                                                                 "",
                                                                 "CON",
                                                                 "\x1B[2J\x9B",
                                                                 "NOTE.TXT"});

  void push(std::vector<uint16_t>& words, Argument argument) {
    using enum Argument::Kind;
    const uint16_t value = argument.value;
    const auto add = [&](uint32_t both) {
      words.insert(words.end(), {high_word(both), low_word(both)});
    };
    const uint32_t earlier = results_[results_.size() - 1 - value % 8 % results_.size()];
    const abi::Far place = data_ + buffer_offset + value % 8 * 2U;
    switch (wrapped(argument.kind)) {
      case small: return words.push_back(value % 4);
      case result: return words.push_back(low_word(earlier));
      case stored: {
        uint16_t held = 0;
        abi::is_faultless([&] { held = kernel_.at(place).load<uint16_t>(); });
        return words.push_back(held);
      }
      case instance:
        return words.push_back(value % 2 == 0 ? caller_.instance() : data_.selector.value);
      case task: return words.push_back(caller_.task());
      case dword: return add(uint32_t{value} << value % 4 * 4);
      case far_result: return add(earlier);
      case text: return add((data_ + low_word(value % texts.size()) * text_room).value());
      case pointer: return add(place.value());
      case code: return add(caller_.code().value());
      default: return words.push_back(value);
    }
  }

  krnl16::Kernel& kernel_;
  Caller caller_;
  const abi::Far data_ = caller_.data();
  std::vector<uint32_t> results_{0};
};

void make_calls(krnl16::Kernel& kernel) {
  const auto input = kernel.dos.read_file("C:\\CALLS", UINT16_MAX);
  if (!input) return;
  CallPlayer player(kernel);
  for (size_t at = 0; at + record_size <= input->size(); at += record_size) {
    KernelCall call;
    std::memcpy(&call, &(*input)[at], sizeof(call));
    player.make(call);
  }
}

KernelCall call_of(std::string_view name, const std::array<Argument, 6>& arguments) {
  const auto found =
      std::ranges::find(callees(), name, [](const Callee& each) { return each.prototype.name; });
  require(found != callees().end(), name);
  return {static_cast<uint16_t>(found - callees().begin()), arguments};
}

// Each function, after calls that give it something to work on.
Seeds kernel_seeds() {
  using enum Argument::Kind;
  const std::array<std::array<KernelCall, 2>, 7> pairs{{
      {call_of("GlobalAlloc", {{{word, 2}, {dword, 0x40}}}), {0, {{{result}, {dword, 0x80}}}}},
      {call_of("LocalAlloc", {{{word, 2}, {word, 0x40}}}), {0, {{{result}, {word, 0x80}}}}},
      {call_of("_lopen", {{{text}, {word, 2}}}),
       {0, {{{result}, {pointer}, {word, 4}, {pointer}}}}},
      {call_of("LoadLibrary", {{{text, 1}}}), {0, {{{text}, {pointer}, {pointer}, {word, 1}}}}},
      {call_of("LZOpenFile", {{{text, 19}, {pointer}, {word}}}),
       {0, {{{result}, {pointer}, {word, 4}}}}},
      {call_of("GetFileVersionInfo", {{{text, 2}, {dword}, {dword, 0x80}, {pointer}}}),
       {0, {{{pointer}, {text, 16}, {pointer, 7}, {pointer, 6}}}}},
      {call_of("DosAllocSeg", {{{word, 0x40}, {pointer}}}),
       {0, {{{stored}, {pointer}, {pointer}}}}},
  }};
  Seeds seeds;
  for (uint32_t function = 0; function < callees().size(); ++function) {
    std::array<KernelCall, 4> calls{};
    for (size_t i = 0; i < 2; ++i) {
      std::ranges::copy(pairs[(function + i * 2) % pairs.size()], &calls[i * 2]);
      calls[i * 2 + 1].function = low_word(function);
    }
    seeds.emplace_back(reinterpret_cast<const char*>(calls.data()), sizeof(calls));
  }
  return seeds;
}

bool run_kernel_calls(Sandbox& sandbox, std::string_view input) {
  static const std::string program = test::read_file(test::guest_path("krnl16/acts.exe"));
  static const std::string library = test::read_file(test::guest_path("krnl16/counter.dll"));
  sandbox.furnish_drive();
  test::write_file(sandbox.drive() / "P.EXE", program);
  test::write_file(sandbox.drive() / "COUNTER.DLL", library);
  test::write_file(sandbox.drive() / "CALLS", input);
  // Any bytes will do as compressed data.
  test::write_file(sandbox.drive() / "NOTE.TX_",
                   "SZDD\x88\xF0\x27\x33"
                   "AT" +
                       abi::bytes_of(static_cast<uint32_t>(input.size())).append(input));
  ShortRun run(sandbox, variant_of(input));
  krnl16::Launcher& launcher = run.system().krnl16;
  launcher.builtins()["GDI"].add({krnl16::far_pascal(27, "Rectangle", make_calls)});
  for (const char* name : {"VER", "LZEXPAND", "TOOLHELP", "NLS", "MSG"})
    launcher.builtins()[name].yields_to_file = false;
  const std::vector<std::string> calls_rectangle{"g"};
  require(static_cast<bool>(launcher.start("C:\\P.EXE", calls_rectangle)), "the guest is refused");
  return run.run().kind == pc::Outcome::Kind::exited;
}

}  // namespace

Target kernel_target() {
  return {"kernel", Shape::records, 32 * record_size, kernel_seeds, run_kernel_calls};
}

}  // namespace dosx::fuzz
