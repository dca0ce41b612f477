// Open and Save As. The user sees the host's folders, and the program gets a path on a mapped
// drive.

#include "dosx/dos/names.h"
#include "krnl16/ansi.h"
#include "thunks/commdlg/customization.h"
#include "thunks/common/guest_files.h"

namespace dosx::thunks::commdlg {
namespace {

#pragma pack(push, 1)

struct OpenFileName16 {
  uint32_t size;
  uint16_t owner, instance;
  Far filter, custom_filter;
  uint32_t custom_filter_room, filter_index;
  Far file;
  uint32_t file_room;
  Far file_title;
  uint32_t file_title_room;
  Far initial_folder, title;
  uint32_t flags;
  uint16_t file_offset, extension_offset;
  Far default_extension;
  uint32_t data;
  Far hook, template_name;
};
static_assert(sizeof(OpenFileName16) == 72);

#pragma pack(pop)

constexpr DWORD passed_file_flags = OFN_READONLY | OFN_OVERWRITEPROMPT | OFN_HIDEREADONLY |
                                    OFN_PATHMUSTEXIST | OFN_FILEMUSTEXIST | OFN_CREATEPROMPT |
                                    OFN_NOREADONLYRETURN;
constexpr DWORD answered_file_flags = OFN_READONLY | OFN_EXTENSIONDIFFERENT;

// Pairs of strings, up to an empty one.
std::string read_filters(const Bytes& guest) {
  std::string filters;
  while (!guest.is_null() && filters.size() < abi::segment_span) {
    const std::string part = (guest + static_cast<uint32_t>(filters.size())).text();
    if (part.empty()) break;
    filters += part + '\0';
  }
  return filters + '\0' + '\0';
}

std::filesystem::path first_folder(Kernel& kernel, const std::string& file,
                                   const std::string& wanted) {
  const std::string own = file.substr(0, file.size() - dos::file_name(file).size());
  for (const std::string& folder : {own, wanted, std::string(".")}) {
    const auto found = folder.empty() ? std::nullopt : host_path_of(kernel, folder);
    if (found) return std::filesystem::path(*found).make_preferred();
  }
  return {};
}

// Shows the dialog until the user gives up, or picks what the program can reach.
std::optional<std::string> ask_for_file(Kernel& kernel, BOOL (*show)(OPENFILENAMEW*),
                                        OPENFILENAMEW& dialog) {
  while (kernel.part<LastError>().note(show(&dialog))) {
    if (auto path = guest_path_of(kernel, dialog.lpstrFile)) return path;
    MessageBoxA(dialog.hwndOwner,
                "This program can use only the folders that are mapped to its drives, and new "
                "names of at most eight letters and an extension of three.",
                "dosx", MB_ICONEXCLAMATION);
    dialog.lpstrFile[0] = 0;
  }
  return {};
}

bool give_path(Kernel& kernel, OpenFileName16& request, const std::string& path) {
  if (path.size() >= request.file_room) {
    if (request.file_room >= sizeof(uint16_t))
      kernel.at(request.file).store(static_cast<uint16_t>(path.size() + 1));
    return kernel.part<LastError>().fail(FNERR_BUFFERTOOSMALL);
  }
  const std::string_view name = dos::file_name(path);
  kernel.at(request.file).put_text(path);
  if (!request.file_title.is_null())
    kernel.at(request.file_title).put_text(name, request.file_title_room);
  request.file_offset = static_cast<uint16_t>(path.size() - name.size());
  const size_t dot = path.find('.', request.file_offset);
  request.extension_offset =
      static_cast<uint16_t>(dot == std::string::npos ? path.size() : dot + 1);
  if ((request.flags & OFN_NOCHANGEDIR) == 0) {
    kernel.dos.change_directory(krnl16::to_oem(krnl16::folder_of(path)));
  }
  return true;
}

bool choose_file(Kernel& kernel, BOOL (*show)(OPENFILENAMEW*),
                 const FarPtr<OpenFileName16>& guest) {
  OpenFileName16 request = guest.get();
  if (request.size != sizeof(request)) return kernel.part<LastError>().fail(CDERR_STRUCTSIZE);
  if (request.file.is_null()) return kernel.part<LastError>().fail(CDERR_INITIALIZATION);
  const auto text_at = [&](Far address) { return Text(kernel.at(address)).or_empty(); };
  const std::string suggested =
      kernel.at(request.file).text(std::min<uint32_t>(request.file_room, MAX_PATH - 1));
  const std::filesystem::path folder =
      first_folder(kernel, suggested, text_at(request.initial_folder));
  const std::wstring filters = wide_text(read_filters(kernel.at(request.filter)));
  const std::wstring title = wide_text(text_at(request.title));
  const std::wstring extension = wide_text(text_at(request.default_extension).substr(0, 3));
  std::wstring file = wide_text(dos::has_wildcards(suggested) ? "" : dos::file_name(suggested));
  file.resize(MAX_PATH);
  OPENFILENAMEW dialog{.lStructSize = sizeof(dialog),
                       .hwndOwner = kernel.part<Handles>().widen<HWND>(request.owner),
                       .lpstrFilter = filters.front() != 0 ? filters.c_str() : nullptr,
                       .nFilterIndex = request.filter_index,
                       .lpstrFile = file.data(),
                       .nMaxFile = MAX_PATH,
                       .lpstrInitialDir = folder.c_str(),
                       .lpstrTitle = title.empty() ? nullptr : title.c_str(),
                       .Flags = (request.flags & passed_file_flags) | OFN_NOCHANGEDIR,
                       .lpstrDefExt = extension.empty() ? nullptr : extension.c_str()};
  const auto publish = [&](const std::string& path) {
    request = guest.get();
    if (!give_path(kernel, request, path)) return false;
    request.filter_index = dialog.nFilterIndex;
    request.flags = (request.flags & ~answered_file_flags) | (dialog.Flags & answered_file_flags);
    guest.set(request);
    return true;
  };
  const UINT confirmation = RegisterWindowMessageA(FILEOKSTRINGA);
  const UINT sharing_violation = RegisterWindowMessageA(SHAREVISTRINGA);
  const Customization own(kernel,
                          Customization::request_in(guest, OFN_ENABLEHOOK, OFN_ENABLETEMPLATE,
                                                    OFN_ENABLETEMPLATEHANDLE),
                          [&](HWND, UINT number, LPARAM& lparam) -> std::optional<UINT_PTR> {
                            if (number == sharing_violation) return OFN_SHAREWARN;
                            if (number != confirmation) return {};
                            const auto chosen = guest_path_of(kernel, file.c_str());
                            if (!chosen || !publish(*chosen)) return FALSE;
                            lparam = guest.address().value();
                            return {};
                          });
  if (own.lacks_template()) return kernel.part<LastError>().fail(CDERR_FINDRESFAILURE);
  // With either of these, Win32 shows the dialog of Windows 3.1.
  dialog.Flags |= own.flags(OFN_ENABLEHOOK, OFN_ENABLETEMPLATEHANDLE);
  dialog.lpfnHook = own.hook();
  dialog.hInstance = own.loaded_template();
  const auto path = ask_for_file(kernel, show, dialog);
  return path && publish(*path);
}

int16_t file_title(Text file, Bytes to, uint16_t room) {
  const std::string path = file.or_empty();
  const std::string_view name = dos::file_name(path);
  if (name.empty() || dos::has_wildcards(name)) return -1;
  if (name.size() >= room)
    return static_cast<int16_t>(std::min<size_t>(name.size() + 1, INT16_MAX));
  to.put_text(name);
  return 0;
}

}  // namespace

Exports file_exports() {
  return {
      far_pascal(1, "GetOpenFileName",
                 [](Kernel& k, FarPtr<OpenFileName16> request) {
                   return choose_file(k, DOSX_LATE("comdlg32.dll", GetOpenFileNameW), request);
                 }),
      far_pascal(2, "GetSaveFileName",
                 [](Kernel& k, FarPtr<OpenFileName16> request) {
                   return choose_file(k, DOSX_LATE("comdlg32.dll", GetSaveFileNameW), request);
                 }),
      far_pascal(27, "GetFileTitle", file_title),
  };
}

}  // namespace dosx::thunks::commdlg
