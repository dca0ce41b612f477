// Colour and Font.

#include "thunks/commdlg/customization.h"
#include "thunks/gdi/structures.h"

namespace dosx::thunks::commdlg {
namespace {

#pragma pack(push, 1)

struct ChooseColor16 {
  uint32_t size;
  uint16_t owner, instance;
  COLORREF color;
  Far custom_colors;
  uint32_t flags, data;
  Far hook, template_name;
};
static_assert(sizeof(ChooseColor16) == 32);

struct ChooseFont16 {
  uint32_t size;
  uint16_t owner, dc;
  Far font;
  int16_t point_size;
  uint32_t flags;
  COLORREF color;
  uint32_t data;
  Far hook, template_name;
  uint16_t instance;
  Far style;
  uint16_t type;
  int16_t smallest, largest;
};
static_assert(sizeof(ChooseFont16) == 46);

#pragma pack(pop)

bool choose_color(Kernel& kernel, Handles& handles, LastError& error, FarPtr<ChooseColor16> guest) {
  using CustomColors = std::array<COLORREF, 16>;
  const ChooseColor16 request = guest.get();
  if (request.size != sizeof(request)) return error.fail(CDERR_STRUCTSIZE);
  auto custom = kernel.at(request.custom_colors).load<CustomColors>();
  CHOOSECOLORA dialog{.lStructSize = sizeof(dialog),
                      .hwndOwner = handles.widen<HWND>(request.owner),
                      .rgbResult = request.color,
                      .lpCustColors = custom.data(),
                      .Flags = request.flags & (CC_RGBINIT | CC_FULLOPEN | CC_PREVENTFULLOPEN)};
  const auto publish = [&] {
    kernel.at(request.custom_colors).store(custom);
    (guest + offsetof(ChooseColor16, color)).store(dialog.rgbResult);
  };
  const UINT confirmation = RegisterWindowMessageA(COLOROKSTRINGA);
  const Customization own(
      kernel,
      Customization::request_in(guest, CC_ENABLEHOOK, CC_ENABLETEMPLATE, CC_ENABLETEMPLATEHANDLE),
      [&](HWND, UINT number, LPARAM& lparam) -> std::optional<UINT_PTR> {
        if (number != confirmation) return {};
        publish();
        lparam = guest.address().value();
        return {};
      });
  if (own.lacks_template()) return error.fail(CDERR_FINDRESFAILURE);
  dialog.Flags |= own.flags(CC_ENABLEHOOK, CC_ENABLETEMPLATEHANDLE);
  dialog.lpfnHook = own.hook();
  dialog.hInstance = reinterpret_cast<HWND>(own.loaded_template());
  const bool is_chosen = error.note(DOSX_LATE("comdlg32.dll", ChooseColorA)(&dialog));
  if (!is_chosen) dialog.rgbResult = request.color;
  publish();
  return is_chosen;
}

// WM_CHOOSEFONT_GETLOGFONT, which a hook sends with a pointer of its own.
std::optional<UINT_PTR> report_font(Kernel& kernel, bool& is_asking, HWND dialog, UINT number,
                                    LPARAM lparam) {
  if (number != WM_CHOOSEFONT_GETLOGFONT) return {};
  if (is_asking) return FALSE;
  LOGFONTA font{};
  is_asking = true;
  SendMessageA(dialog, number, 0, reinterpret_cast<LPARAM>(&font));
  is_asking = false;
  const Bytes to = kernel.at(Far::of(static_cast<uint32_t>(lparam)));
  if (!to.is_null()) to.store(gdi::narrow(font));
  return TRUE;
}

bool choose_font(Kernel& kernel, Handles& handles, LastError& error, FarPtr<ChooseFont16> guest) {
  constexpr DWORD customizing = CF_ENABLEHOOK | CF_ENABLETEMPLATE | CF_ENABLETEMPLATEHANDLE;
  constexpr DWORD known_to_windows_31 = CF_NOSCRIPTSEL / 2 - 1;
  ChooseFont16 request = guest.get();
  if (request.size != sizeof(request)) return error.fail(CDERR_STRUCTSIZE);
  bool is_asking = false;
  const Customization own(
      kernel,
      Customization::request_in(guest, CF_ENABLEHOOK, CF_ENABLETEMPLATE, CF_ENABLETEMPLATEHANDLE),
      std::bind_front(report_font, std::ref(kernel), std::ref(is_asking)));
  if (own.lacks_template()) return error.fail(CDERR_FINDRESFAILURE);
  const bool has_style = (request.flags & CF_USESTYLE) != 0;
  std::string style = has_style ? kernel.at(request.style).text(LF_FACESIZE - 1) : "";
  style.resize(LF_FULLFACESIZE);
  LOGFONTA font = gdi::widen(gdi::read_font(kernel.at(request.font)));
  CHOOSEFONTA dialog{
      .lStructSize = sizeof(dialog),
      .hwndOwner = handles.widen<HWND>(request.owner),
      .hDC = handles.widen<HDC>(request.dc),
      .lpLogFont = &font,
      .Flags = (request.flags & known_to_windows_31 & ~(customizing | CF_APPLY | CF_SHOWHELP)) |
               CF_NOVERTFONTS | own.flags(CF_ENABLEHOOK, CF_ENABLETEMPLATEHANDLE),
      .rgbColors = request.color,
      .lpfnHook = own.hook(),
      .hInstance = own.loaded_template(),
      .lpszStyle = style.data(),
      .nSizeMin = request.smallest,
      .nSizeMax = request.largest};
  if (dialog.hDC == nullptr)
    dialog.Flags = (dialog.Flags & ~DWORD{CF_PRINTERFONTS}) | CF_SCREENFONTS;
  if (!error.note(DOSX_LATE("comdlg32.dll", ChooseFontA)(&dialog))) return false;
  kernel.at(request.font).store(gdi::narrow(font));
  if (has_style) kernel.at(request.style).put_text(style.substr(0, style.find('\0')), LF_FACESIZE);
  request.point_size = narrow(dialog.iPointSize);
  request.color = dialog.rgbColors;
  request.type = dialog.nFontType;
  guest.set(request);
  return true;
}

}  // namespace

Exports choice_exports() {
  return {far_pascal(5, "ChooseColor", choose_color), far_pascal(15, "ChooseFont", choose_font)};
}

}  // namespace dosx::thunks::commdlg
