#pragma once

#include "dosx/dos/system.h"
#include "dosx/pc/call.h"

// The functions of INT 21h, bound to registers.
namespace dosx::dos::services {

using namespace cpu::names;
using pc::Call;
using Status = Result<void>;

// How a function tells the guest whether it worked.
enum class Report : uint8_t {
  silent,
  carry,  // With the error code in AX.
  in_al,  // 0 or FFh, as the FCB functions do.
};

struct Function {
  // A function that cannot fail.
  constexpr Function(uint16_t number, std::string_view text, void (*body)(System&, Call&))
      : function(number), name(text), run_plainly(body) {}
  constexpr Function(uint16_t number, std::string_view text, Report how,
                     Status (*body)(System&, Call&))
      : function(number), name(text), report(how), run(body) {}

  uint16_t function;  // AH, or all of AX.
  std::string_view name;
  Report report = Report::silent;
  Status (*run)(System&, Call&) = nullptr;
  void (*run_plainly)(System&, Call&) = nullptr;
};

std::span<const Function> character_functions();
std::span<const Function> country_functions();
std::span<const Function> directory_functions();
std::span<const Function> drive_functions();
std::span<const Function> fcb_functions();
std::span<const Function> handle_functions();
std::span<const Function> long_name_functions();
std::span<const Function> process_functions();
std::span<const Function> state_functions();

// Points the vectors from 20h to 2Fh at DOS.
void install(System& dos);
void install_multiplex(System& dos);
// Keeps what function 59h reports.
void record_error(System& dos, Error error);

// Hands the value of a result, if it has one, to `use`.
template <typename T, typename Use>
Status then(Result<T> result, Use use) {
  if (!result) return result.error();
  if constexpr (std::is_void_v<decltype(use(*result))>) {
    use(*result);
    return {};
  } else {
    return use(*result);
  }
}

inline constexpr uint32_t longest_path = 260;

// A path that is too long comes back empty, and so is not found.
inline std::string path_at(Call& call, cpu::Seg seg = ds, cpu::Reg16 offset = dx) {
  std::string path = call.real_string(seg, offset, longest_path);
  return path.size() < longest_path ? path : "";
}

inline Result<Channel> channel_in_bx(System& dos, Call& call) {
  return dos.files.channel(call.get(bx));
}
inline RealPtr dta(System& dos) { return dos.data.sda.get(&Sda::dta); }
constexpr uint32_t volume_serial(uint32_t drive) { return 0xD05C0000 + drive; }

// These serve a classic function and its twin for long names.
Status extended_open(System& dos, Call& call, Spelling spelling);
Status change_directory(System& dos, Call& call, Spelling spelling);
Status get_directory(System& dos, Call& call, Spelling spelling);
Status get_attributes(System& dos, Call& call, Spelling spelling);
Status rename_path(System& dos, Call& call, Spelling spelling);

}  // namespace dosx::dos::services
