// INT 10h, 15h and 33h.

#include "dosx/dpmi/translate/translation.h"

namespace dosx::dpmi::translate {
namespace {

using namespace cpu::names;

constexpr uint32_t palette_size = 17;

void load_font(Translation& t) { t.in(es, bp, t.get(cx) * uint32_t{t.get(bh)}); }

// Asks real mode how large the buffer in ES:`reg` is, and then makes the call.
void with_state_buffer(Translation& t, uint8_t vector, cpu::Reg16 reg, uint16_t query,
                       uint32_t unit) {
  t.real.registers.set(ax, query);
  t.real.registers.set(bx, 0);
  t.send([&host = t.host, &client = t.client, vector, reg, unit](const Context& returned) {
    Translation call(host, client, vector);
    call.in_and_out(es, reg, returned.registers.get(bx) * unit);
    call.send();
  });
}

void video_state(Translation& t) { with_state_buffer(t, 0x10, bx, 0x1C00, 64); }

constexpr auto video_bindings = std::to_array<Binding>({
    {0x1002, [](Translation& t) { t.in(es, dx, palette_size); }},
    {0x1009, [](Translation& t) { t.in_and_out(es, dx, palette_size); }},
    {0x1012, [](Translation& t) { t.in(es, dx, t.get(cx) * 3U); }},
    {0x1017, [](Translation& t) { t.in_and_out(es, dx, t.get(cx) * 3U); }},
    {0x1100, load_font},
    {0x1110, load_font},
    {0x1130, [](Translation& t) { t.returns_pointer(es, bp); }},
    {0x13, [](Translation& t) { t.in(es, bp, t.get(cx) * ((t.get(al) & 2) != 0 ? 2U : 1U)); }},
    {0x1B, [](Translation& t) { t.in_and_out(es, di, 0x40); }},
    {0x1C01, video_state},
    {0x1C02, video_state},
});

constexpr auto system_bindings = std::to_array<Binding>({
    {0xC0,
     [](Translation& t) {
       t.returns_pointer(es, bx, [](const Context& returned) {
         return !returned.registers.test(cpu::flag::carry);
       });
     }},
    {0xC207,
     [](Translation& t) {
       const RealPtr stub = t.host.mice.set_packet_handler(t.client, t.far_address(es, bx));
       t.real[es] = stub.segment;
       t.point(bx, stub);
     }},
});

void set_event_handler(Translation& t) {
  const RealPtr stub = t.host.mice.set_event_handler(t.client, t.far_address(es, dx));
  t.real[es] = stub.segment;
  t.point(dx, stub);
}

}  // namespace

Rule video_rule(const cpu::Registers& registers) {
  return find_rule(video_bindings, registers.get(ax));
}

Rule system_rule(const cpu::Registers& registers) {
  return find_rule(system_bindings, registers.get(ax));
}

Rule mouse_rule(const cpu::Registers& registers) {
  switch (registers.get(ax)) {
    case 0x09: return [](Translation& t) { t.in(es, dx, 0x40); };
    case 0x0C: return set_event_handler;
    case 0x12: return [](Translation& t) { t.in(es, dx, 4U * t.get(bh) * t.get(ch)); };
    case 0x14:
      return [](Translation& t) {
        t.then([previous = t.host.mice.event_handler(t.client)](Call& call, const Context&) {
          const bool valid = call.host.descriptors.is_present(previous.selector);
          call.set_far_address(es, dx, valid ? previous : FarAddress{});
        });
        set_event_handler(t);
      };
    case 0x16:
    case 0x17: return [](Translation& t) { with_state_buffer(t, 0x33, dx, 0x15, 1); };
    default: return nullptr;
  }
}

}  // namespace dosx::dpmi::translate
