#pragma once

#include <tuple>

#include "thunks/common/geometry.h"
#include "thunks/common/handles.h"

// Makes an entry point of a Win32 function whose 16-bit form has the same parameters:
//
//   forward(27, "Rectangle", Rectangle)
//
// int, BOOL and UINT are words; LONG, DWORD and COLORREF keep their size. Win32 never gets a null
// pointer this way. A function that needs more is written out with far_pascal, where a word must be
// spelled int16_t or uint16_t.
namespace dosx::thunks {

template <typename T>
using Narrowed = std::conditional_t<std::is_same_v<T, int>, int16_t,
                                    std::conditional_t<std::is_same_v<T, UINT>, uint16_t, T>>;

// Holds one argument for the length of the call.
template <typename T>
struct Argument {
  static constexpr uint16_t size = abi::Wire<Narrowed<T>>::size;

  Argument(Kernel& kernel, abi::Frame& frame)
      : value(abi::Wire<Narrowed<T>>::take(kernel, frame)) {}
  T get() const { return value; }
  void finish() const {}

  T value;
};

// A null string is an empty one.
template <>
struct Argument<const char*> {
  static constexpr uint16_t size = sizeof(Far);

  Argument(Kernel& /*kernel*/, abi::Frame& frame) : text(frame.take_text().or_empty()) {}
  const char* get() const { return text.c_str(); }
  void finish() const {}

  std::string text;
};

template <>
struct Argument<const RECT*> {
  static constexpr uint16_t size = sizeof(Far);

  Argument(Kernel& /*kernel*/, abi::Frame& frame)
      : rect(widen(frame.take_pointer().load<Rect16>())) {}
  const RECT* get() const { return &rect; }
  void finish() const {}

  RECT rect;
};

// Goes in and comes out, unless the guest's pointer is null.
template <typename T>
requires std::is_same_v<T, RECT> || std::is_same_v<T, POINT> || std::is_same_v<T, SIZE>
struct Argument<T*> {
  static constexpr uint16_t size = sizeof(Far);

  Argument(Kernel& /*kernel*/, abi::Frame& frame) : guest(frame.take_pointer()) {
    if (!guest.is_null()) value = std::bit_cast<T>(widen(guest.load<decltype(narrow(value))>()));
  }
  T* get() { return &value; }
  void finish() const {
    if (!guest.is_null()) guest.store(narrow(value));
  }

  Bytes guest;
  T value{};
};

template <typename Result, typename... Parameters>
void call_forwarded(krnl16::Export::Erased erased, [[maybe_unused]] Kernel& kernel,
                    [[maybe_unused]] abi::Frame& frame) {
  const auto function = reinterpret_cast<Result (*)(Parameters...)>(erased);
  // Only a braced list takes the arguments in order.
  std::tuple<Argument<Parameters>...> arguments{Argument<Parameters>(kernel, frame)...};
  std::apply(
      [&](auto&... each) {
        if constexpr (std::is_void_v<Result>) {
          function(each.get()...);
          (each.finish(), ...);
        } else {
          const auto result = static_cast<Narrowed<Result>>(function(each.get()...));
          (each.finish(), ...);
          abi::Wire<Narrowed<Result>>::give(kernel, frame, result);
        }
      },
      arguments);
}

template <typename Result, typename... Parameters>
krnl16::Export forward(uint16_t ordinal, std::string_view name, Result (*function)(Parameters...)) {
  constexpr auto bytes = static_cast<uint16_t>((Argument<Parameters>::size + ... + 0));
  return {{ordinal, name, abi::Convention::left_to_right, bytes},
          reinterpret_cast<krnl16::Export::Erased>(function),
          &call_forwarded<Result, Parameters...>};
}

}  // namespace dosx::thunks
