#pragma once

#include "thunks/common/win32.h"

namespace dosx::thunks::gdi {

// On a display, Windows draws a stock font at one size whatever the mapping mode. Wine scales it
// like any other. While this lives, a font that comes out at the right size stands in.
class UnscaledStockFont {
 public:
  explicit UnscaledStockFont(HDC dc);
  ~UnscaledStockFont();
  UnscaledStockFont(const UnscaledStockFont&) = delete;
  UnscaledStockFont& operator=(const UnscaledStockFont&) = delete;

 private:
  HDC dc_;
  HGDIOBJ stock_ = nullptr;
};

}  // namespace dosx::thunks::gdi
