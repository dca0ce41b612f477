#pragma once

#include <type_traits>

#include "dosx/abi/frame.h"

// Makes an entry point of a plain function, from its signature alone:
//
//   far_pascal(90, "lstrlen", [](Text text) { return low_word(text.text().size()); })
//
// A parameter that is a reference takes nothing from the guest: it is the Frame, or the part of the
// context that has this type. Every other parameter, and the result, crosses by its Wire.
namespace dosx::abi {

// How a type crosses: its `size` on the stack, `take` for an argument, `give` for a result. A
// module specialises this for types of its own, such as handles that it must map.
template <typename T>
struct Wire;

template <typename T>
requires(std::is_integral_v<T> || std::is_enum_v<T>) struct Wire<T> {
  static_assert(sizeof(T) <= sizeof(uint32_t), "no guest integer is this wide");
  using Raw = std::conditional_t<sizeof(T) == sizeof(uint32_t), uint32_t, uint16_t>;
  static constexpr uint16_t size = sizeof(Raw);

  static T take(auto& /*context*/, Frame& frame) {
    return static_cast<T>(size == sizeof(uint32_t) ? frame.take_dword() : frame.take_word());
  }
  static void give(auto& /*context*/, Frame& frame, T value) {
    frame.give(static_cast<Raw>(value));
  }
};

template <>
struct Wire<Selector> {
  static constexpr uint16_t size = sizeof(Selector);
  static Selector take(auto& /*context*/, Frame& frame) { return {frame.take_word()}; }
  static void give(auto& /*context*/, Frame& frame, Selector value) { frame.give(value.value); }
};

template <>
struct Wire<Far> {
  static constexpr uint16_t size = sizeof(Far);
  static Far take(auto& /*context*/, Frame& frame) { return frame.take_pointer().address(); }
  static void give(auto& /*context*/, Frame& frame, Far value) { frame.give(value.value()); }
};

template <typename T>
requires std::is_base_of_v<Bytes, T>
struct Wire<T> {
  static constexpr uint16_t size = sizeof(Far);
  static T take(auto& /*context*/, Frame& frame) {
    return T(std::is_same_v<T, Text> ? frame.take_text() : frame.take_pointer());
  }
};

// An argument that comes in a register.
template <cpu::Reg16 reg>
struct In {
  uint16_t value;
};

template <cpu::Reg16 reg>
struct Wire<In<reg>> {
  static constexpr uint16_t size = 0;
  static In<reg> take(auto& /*context*/, Frame& frame) { return {frame.take_register(reg)}; }
};

// The "..." of a C function.
struct Rest {
  Bytes arguments;
};

template <>
struct Wire<Rest> {
  static constexpr uint16_t size = 0;
  static Rest take(auto& /*context*/, Frame& frame) { return {frame.take_rest()}; }
};

template <typename T>
struct Wire<T&> {
  static constexpr uint16_t size = 0;
  static T& take([[maybe_unused]] auto& context, [[maybe_unused]] Frame& frame) {
    if constexpr (std::is_same_v<T, Frame>) {
      return frame;
    } else {
      return context.template part<T>();
    }
  }
};

template <typename Context>
struct Export {
  using Erased = void (*)();

  Prototype prototype;
  Erased function = nullptr;
  // One of these serves all functions of a signature.
  void (*adapter)(Erased, Context&, Frame&) = nullptr;
  // In place of those, for a name that stands for a number.
  uint16_t (*constant)(Context&) = nullptr;

  void call(Context& context, Frame& frame) const { adapter(function, context, frame); }
};

template <typename Context, Convention convention>
class Binder {
 public:
  template <typename Function>
  Export<Context> operator()(uint16_t ordinal, std::string_view name, Function function) const {
    return bind(ordinal, name, +function);
  }

 private:
  using Erased = typename Export<Context>::Erased;

  // A constructor, because only a braced list takes the arguments in order.
  template <typename Result, typename... Parameters>
  struct Invocation {
    Invocation([[maybe_unused]] Context& context, [[maybe_unused]] Frame& frame, Erased erased,
               Parameters... arguments) {
      const auto function = reinterpret_cast<Result (*)(Parameters...)>(erased);
      if constexpr (std::is_void_v<Result>) {
        function(arguments...);
      } else {
        Wire<Result>::give(context, frame, function(arguments...));
      }
    }
  };

  template <typename Result, typename... Parameters>
  static void adapt(Erased erased, Context& context, Frame& frame) {
    [[maybe_unused]] const Invocation<Result, Parameters...> invocation{
        context, frame, erased, Wire<Parameters>::take(context, frame)...};
  }

  template <typename Result, typename... Parameters>
  static Export<Context> bind(uint16_t ordinal, std::string_view name,
                              Result (*function)(Parameters...)) {
    constexpr auto bytes = static_cast<uint16_t>((Wire<Parameters>::size + ... + 0));
    return {{ordinal, name, convention, bytes},
            reinterpret_cast<Erased>(function),
            &adapt<Result, Parameters...>};
  }
};

}  // namespace dosx::abi
