// Print and Print Setup.

#include <fmt/core.h>

#include "thunks/commdlg/dialogs.h"
#include "thunks/gdi/print_jobs.h"
#include "thunks/gdi/structures.h"

namespace dosx::thunks::commdlg {
namespace {

using krnl16::Handle;

#pragma pack(push, 1)

struct PrintDialog16 {
  uint32_t size;
  uint16_t owner;
  Handle mode, names;
  uint16_t dc;
  uint32_t flags;
  uint16_t from_page, to_page, first_page, last_page, copies;
  uint16_t instance;
  uint32_t data;
  Far print_hook, setup_hook, print_template_name, setup_template_name;
  Handle print_template, setup_template;
};
static_assert(sizeof(PrintDialog16) == 52);

#pragma pack(pop)

constexpr DWORD print_customizing = PD_ENABLEPRINTHOOK | PD_ENABLESETUPHOOK |
                                    PD_ENABLEPRINTTEMPLATE | PD_ENABLESETUPTEMPLATE |
                                    PD_ENABLEPRINTTEMPLATEHANDLE | PD_ENABLESETUPTEMPLATEHANDLE;
constexpr DWORD answered_print_flags = PD_SELECTION | PD_PAGENUMS | PD_COLLATE;

std::string take_host_block(HGLOBAL block) {
  std::string bytes = from_host_block(block);
  GlobalFree(block);
  return bytes;
}

// DEVNAMES is the same on both sides.
std::string device_in(const std::string& names) {
  const size_t start = std::min<size_t>(from_bytes<DEVNAMES>(names).wDeviceOffset, names.size());
  return names.substr(start, names.find('\0', start) - start);
}

// Programs have little room for the driver and the port, which CreateDC does not need.
std::string names_of(const std::string& device, WORD is_default) {
  const std::string driver = std::string(gdi::printer_driver) + '\0';
  const auto device_at = static_cast<WORD>(sizeof(DEVNAMES) + driver.size());
  const DEVNAMES head{sizeof(DEVNAMES), device_at, static_cast<WORD>(device_at + device.size() + 1),
                      is_default};
  return fmt::format("{}{}{}{}{}{}", bytes_of(head), driver, device, '\0', gdi::printer_port, '\0');
}

// A program may have kept a copy of the handle.
Handle refill(Kernel& kernel, Handle handle, std::string_view bytes) {
  krnl16::Block* block = kernel.heap.find(handle);
  const auto size = krnl16::granules(static_cast<uint32_t>(bytes.size()));
  if (block == nullptr || block->is_kernels || !kernel.heap.resize(*block, size))
    return make_block(kernel, bytes);
  kernel.at({0, block->selector}).write(bytes);
  return block->handle();
}

bool print_dialog(Kernel& kernel, Handles& handles, LastError& error, FarPtr<PrintDialog16> guest) {
  PrintDialog16 request = guest.get();
  if (request.size != sizeof(request)) return error.fail(CDERR_STRUCTSIZE);
  // Win32's dialogs have other controls than those that a hook or a template would count on.
  if ((request.flags & print_customizing) != 0) {
    kernel.machine.log.missing("a hook or a template in a Print dialog");
  }
  PRINTDLGA dialog{.lStructSize = sizeof(dialog),
                   .hwndOwner = handles.widen<HWND>(request.owner),
                   .Flags = (request.flags & ~(print_customizing | PD_SHOWHELP | PD_PRINTTOFILE)) |
                            PD_HIDEPRINTTOFILE,
                   .nFromPage = request.from_page,
                   .nToPage = request.to_page,
                   .nMinPage = request.first_page,
                   .nMaxPage = request.last_page,
                   .nCopies = request.copies};
  const std::string device = device_in(read_block(kernel, request.names));
  const std::string mode = read_block(kernel, request.mode);
  if ((request.flags & PD_RETURNDEFAULT) == 0 && gdi::is_installed_printer(device)) {
    dialog.hDevNames = to_host_block(names_of(device, 0));
    DEVMODEA wide = gdi::widen(from_bytes<gdi::DeviceMode16>(mode));
    if (device == reinterpret_cast<const char*>(wide.dmDeviceName))
      dialog.hDevMode = to_host_block(bytes_of(wide));
  }
  const bool is_chosen = error.note(DOSX_LATE("comdlg32.dll", PrintDlgA)(&dialog));
  const std::string new_names = take_host_block(dialog.hDevNames);
  const std::string new_mode = take_host_block(dialog.hDevMode);
  if (!is_chosen) return false;
  request.names = refill(kernel, request.names,
                         names_of(device_in(new_names), from_bytes<DEVNAMES>(new_names).wDefault));
  request.mode =
      refill(kernel, request.mode, bytes_of(gdi::narrow(from_bytes<DEVMODEA>(new_mode))));
  request.dc = handles.narrow(dialog.hDC);
  request.flags = (request.flags & ~answered_print_flags) | (dialog.Flags & answered_print_flags);
  request.from_page = dialog.nFromPage;
  request.to_page = dialog.nToPage;
  request.copies = dialog.nCopies;
  guest.set(request);
  return true;
}

}  // namespace

Exports print_exports() { return {far_pascal(20, "PrintDlg", print_dialog)}; }

}  // namespace dosx::thunks::commdlg
