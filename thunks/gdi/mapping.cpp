// Coordinates: modes, origins and extents.

#include "thunks/gdi/exports.h"
#include "thunks/gdi/structures.h"

namespace dosx::thunks::gdi {
namespace {

// The older form of a function whose last parameter receives a pair: it gives the pair in DX:AX.
template <typename Pair, typename... Parameters>
void call_for_pair(krnl16::Export::Erased erased, Kernel& kernel, abi::Frame& frame) {
  const auto function = reinterpret_cast<BOOL (*)(Parameters..., Pair*)>(erased);
  const std::tuple<Argument<Parameters>...> arguments{Argument<Parameters>(kernel, frame)...};
  Pair pair{};
  std::apply([&](const auto&... each) { function(each.get()..., &pair); }, arguments);
  abi::Wire<Pair>::give(kernel, frame, pair);
}

template <typename... Parameters>
struct PairBinder {
  template <typename Pair>
  krnl16::Export operator()(uint16_t ordinal, std::string_view name,
                            BOOL (*function)(Parameters..., Pair*)) const {
    constexpr auto bytes = static_cast<uint16_t>((Argument<Parameters>::size + ...));
    return {{ordinal, name, abi::Convention::left_to_right, bytes},
            reinterpret_cast<krnl16::Export::Erased>(function),
            &call_for_pair<Pair, Parameters...>};
  }
};

bool convert_points(BOOL (*convert)(HDC, POINT*, int), HDC dc, const Bytes& guest, int16_t count) {
  std::vector<POINT> points = read_points(guest, count);
  if (points.empty()) return count == 0;
  if (convert(dc, points.data(), count) == 0) return false;
  std::vector<Point16> converted;
  converted.reserve(points.size());
  for (const POINT point : points) converted.push_back(narrow(point));
  write_array(guest, converted);
  return true;
}

}  // namespace

Exports mapping_exports() {
  constexpr PairBinder<HDC> get;
  constexpr PairBinder<HDC, int, int> set;
  constexpr PairBinder<HDC, int, int, int, int> scale;
  return {
      forward(3, "SetMapMode", SetMapMode),
      set(11, "SetWindowOrg", SetWindowOrgEx),
      set(12, "SetWindowExt", SetWindowExtEx),
      set(13, "SetViewportOrg", SetViewportOrgEx),
      set(14, "SetViewportExt", SetViewportExtEx),
      set(15, "OffsetWindowOrg", OffsetWindowOrgEx),
      scale(16, "ScaleWindowExt", ScaleWindowExtEx),
      set(17, "OffsetViewportOrg", OffsetViewportOrgEx),
      scale(18, "ScaleViewportExt", ScaleViewportExtEx),
      set(20, "MoveTo", MoveToEx),
      far_pascal(67, "DPtoLP",
                 [](HDC dc, Bytes points, int16_t count) {
                   return convert_points(DPtoLP, dc, points, count);
                 }),
      get(78, "GetCurrentPosition", GetCurrentPositionEx),
      get(79, "GetDCOrg", GetDCOrgEx),
      forward(81, "GetMapMode", GetMapMode),
      get(94, "GetViewportExt", GetViewportExtEx),
      get(95, "GetViewportOrg", GetViewportOrgEx),
      get(96, "GetWindowExt", GetWindowExtEx),
      get(97, "GetWindowOrg", GetWindowOrgEx),
      far_pascal(99, "LPtoDP",
                 [](HDC dc, Bytes points, int16_t count) {
                   return convert_points(LPtoDP, dc, points, count);
                 }),
      set(148, "SetBrushOrg", SetBrushOrgEx),
      get(149, "GetBrushOrg", GetBrushOrgEx),
      PairBinder<HBITMAP>()(162, "GetBitmapDimension", GetBitmapDimensionEx),
      PairBinder<HBITMAP, int, int>()(163, "SetBitmapDimension", SetBitmapDimensionEx),
      get(353, "GetAspectRatioFilter", GetAspectRatioFilterEx),
      forward(468, "GetBitmapDimensionEx", GetBitmapDimensionEx),
      forward(469, "GetBrushOrgEx", GetBrushOrgEx),
      forward(470, "GetCurrentPositionEx", GetCurrentPositionEx),
      forward(472, "GetViewportExtEx", GetViewportExtEx),
      forward(473, "GetViewportOrgEx", GetViewportOrgEx),
      forward(474, "GetWindowExtEx", GetWindowExtEx),
      forward(475, "GetWindowOrgEx", GetWindowOrgEx),
      forward(476, "OffsetViewportOrgEx", OffsetViewportOrgEx),
      forward(477, "OffsetWindowOrgEx", OffsetWindowOrgEx),
      forward(478, "SetBitmapDimensionEx", SetBitmapDimensionEx),
      forward(479, "SetViewportExtEx", SetViewportExtEx),
      forward(480, "SetViewportOrgEx", SetViewportOrgEx),
      forward(481, "SetWindowExtEx", SetWindowExtEx),
      forward(482, "SetWindowOrgEx", SetWindowOrgEx),
      forward(483, "MoveToEx", MoveToEx),
      forward(484, "ScaleViewportExtEx", ScaleViewportExtEx),
      forward(485, "ScaleWindowExtEx", ScaleWindowExtEx),
      forward(486, "GetAspectRatioFilterEx", GetAspectRatioFilterEx),
  };
}

}  // namespace dosx::thunks::gdi
