// Print jobs, through the functions of Windows 3.1 and through Escape.

#include <fmt/core.h>

#include "thunks/common/guest_files.h"
#include "thunks/common/late_function.h"
#include "thunks/gdi/exports.h"
#include "thunks/gdi/print_jobs.h"
#include "thunks/gdi/structures.h"

// It needs windows.h before it.
#include <winspool.h>

#include "krnl16/ansi.h"

namespace dosx::thunks::gdi {
namespace {

#pragma pack(push, 1)

struct DocumentInfo16 {
  int16_t size;
  Far name, output;
};
static_assert(sizeof(DocumentInfo16) == 10);

#pragma pack(pop)

constexpr std::array<int16_t, 10> served_escapes{
    NEWFRAME, ABORTDOC, NEXTBAND,        QUERYESCSUPPORT,   SETABORTPROC,
    STARTDOC, ENDDOC,   GETPHYSPAGESIZE, GETPRINTINGOFFSET, GETSCALINGFACTOR};

std::vector<std::string> installed_printers() {
  constexpr DWORD where = PRINTER_ENUM_LOCAL | PRINTER_ENUM_CONNECTIONS;
  constexpr DWORD names_only = 4;
  DWORD size = 0;
  DWORD count = 0;
  DOSX_LATE("winspool.drv", EnumPrintersA)(where, nullptr, names_only, nullptr, 0, &size, &count);
  std::vector<PRINTER_INFO_4A> list(size / sizeof(PRINTER_INFO_4A) + 1);
  if (DOSX_LATE("winspool.drv", EnumPrintersA)(where, nullptr, names_only,
                                               reinterpret_cast<BYTE*>(list.data()), size, &size,
                                               &count) == 0) {
    return {};
  }
  std::vector<std::string> names;
  for (DWORD i = 0; i < count; ++i) names.emplace_back(list[i].pPrinterName);
  return names;
}

// Asks the program's own procedure, which is where it lets its Cancel button work.
bool may_go_on(Kernel& kernel, HDC dc) {
  const Far procedure = kernel.part<PrintJobs>().of(dc).abort_procedure;
  return procedure.is_null() ||
         low_word(kernel.bridge.call_back(procedure, {kernel.part<Handles>().narrow(dc), 0})) != 0;
}

int16_t set_abort_procedure(PrintJobs& jobs, HDC dc, Far procedure) {
  if (GetObjectType(dc) == 0) return SP_ERROR;
  jobs.of(dc).abort_procedure = procedure;
  return 1;
}

// Unlike Win32's functions, its escapes start a page when something is drawn on it.
int16_t plain_escape(HDC dc, int escape) { return narrow(Escape(dc, escape, 0, nullptr, nullptr)); }

int16_t end_page(Kernel& kernel, HDC dc, bool by_escape) {
  if (may_go_on(kernel, dc)) return by_escape ? plain_escape(dc, NEWFRAME) : narrow(EndPage(dc));
  AbortDoc(dc);
  return SP_APPABORT;
}

int16_t start_document(Kernel& kernel, HDC dc, FarPtr<DocumentInfo16> guest) {
  const DocumentInfo16 info = guest.get();
  const std::string title = Text(kernel.at(info.name)).or_empty();
  const std::wstring wide_title = wide_text(title);
  const std::string file = Text(kernel.at(info.output)).or_empty();
  DOCINFOW document{sizeof(document), wide_title.c_str()};
  std::optional<std::filesystem::path> output;
  if (!file.empty() && !file.ends_with(':')) {
    if (write_guest_file(kernel, file, "")) output = writable_host_path_of(kernel, file);
    if (!output) return SP_ERROR;
    document.lpszOutput = output->c_str();
  }
  return narrow(StartDocW(dc, &document));
}

// The whole page is one band.
int16_t next_band(Kernel& kernel, HDC dc, const Bytes& out) {
  bool& is_in_band = kernel.part<PrintJobs>().of(dc).is_in_band;
  is_in_band = !is_in_band;
  if (!is_in_band) {
    out.store(Rect16{});
    return end_page(kernel, dc, true);
  }
  out.store(narrow(RECT{0, 0, GetDeviceCaps(dc, HORZRES), GetDeviceCaps(dc, VERTRES)}));
  return 1;
}

int16_t capability_pair(HDC dc, int x, int y, const Bytes& out) {
  out.store(narrow(POINT{GetDeviceCaps(dc, x), GetDeviceCaps(dc, y)}));
  return 1;
}

// 0 is a driver's way of saying that it has no such escape, and programs expect it of any.
int16_t escape(Kernel& kernel, PrintJobs& jobs, HDC dc, int16_t number, int16_t size, Bytes in,
               Bytes out) {
  const auto input = [&] {
    return size > 0 && !in.is_null() ? in.read(static_cast<uint32_t>(size)) : "";
  };
  if (number == MFCOMMENT && GetObjectType(dc) == OBJ_METADC) {
    const std::string comment = input();
    return narrow(Escape(dc, number, static_cast<int>(comment.size()), comment.c_str(), nullptr));
  }
  const int technology = GetDeviceCaps(dc, TECHNOLOGY);
  if (GetObjectType(dc) == 0 || technology == DT_RASDISPLAY || technology == DT_METAFILE) return 0;
  switch (number) {
    case QUERYESCSUPPORT:
      return std::ranges::count(served_escapes, in.load<int16_t>()) != 0 ? 1 : 0;
    case SETABORTPROC: return set_abort_procedure(jobs, dc, in.address());
    case STARTDOC: {
      const std::string title = input();
      jobs.of(dc).is_in_band = false;
      return narrow(Escape(dc, number, static_cast<int>(title.size()), title.c_str(), nullptr));
    }
    case NEWFRAME: return end_page(kernel, dc, true);
    case NEXTBAND: return next_band(kernel, dc, out);
    case ENDDOC:
    case ABORTDOC: return plain_escape(dc, number);
    case GETPHYSPAGESIZE: return capability_pair(dc, PHYSICALWIDTH, PHYSICALHEIGHT, out);
    case GETPRINTINGOFFSET: return capability_pair(dc, PHYSICALOFFSETX, PHYSICALOFFSETY, out);
    case GETSCALINGFACTOR: return capability_pair(dc, SCALINGFACTORX, SCALINGFACTORY, out);
    default: return 0;
  }
}

}  // namespace

bool is_installed_printer(std::string_view name) {
  return std::ranges::any_of(installed_printers(), [&](const std::string& each) {
    return krnl16::ansi_upper(each) == krnl16::ansi_upper(name);
  });
}

std::string printer_profile(std::string_view section) {
  if (krnl16::ansi_lower(section) != "devices" && krnl16::ansi_lower(section) != "windows")
    return {};
  const std::string driver_and_port = fmt::format("{},{}\r\n", printer_driver, printer_port);
  std::string text = "[devices]\r\n";
  for (const std::string& name : installed_printers())
    text.append(name).append("=").append(driver_and_port);
  std::array<char, MAX_PATH> preferred{};
  DWORD size = preferred.size();
  if (DOSX_LATE("winspool.drv", GetDefaultPrinterA)(preferred.data(), &size) == 0) return text;
  return text + "[windows]\r\ndevice=" + preferred.data() + ',' + driver_and_port;
}

Exports printing_exports() {
  return {
      far_pascal(38, "Escape", escape),
      far_pascal(155, "QueryAbort",
                 [](Kernel& k, HDC dc, int16_t /*reserved*/) { return may_go_on(k, dc); }),
      far_pascal(376, "ResetDC",
                 [](HDC dc, FarPtr<DeviceMode16> mode) {
                   const DEVMODEA wide = widen(mode.get());
                   return ResetDCA(dc, &wide);
                 }),
      far_pascal(377, "StartDoc", start_document),
      forward(378, "EndDoc", EndDoc),
      forward(379, "StartPage", StartPage),
      far_pascal(380, "EndPage", [](Kernel& k, HDC dc) { return end_page(k, dc, false); }),
      far_pascal(381, "SetAbortProc", set_abort_procedure),
      forward(382, "AbortDoc", AbortDoc),
  };
}

}  // namespace dosx::thunks::gdi
