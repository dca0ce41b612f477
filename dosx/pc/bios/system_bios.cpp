#include "dosx/pc/bios/system_bios.h"

#include <fmt/core.h>

#include "dosx/pc/bios/data_area.h"
#include "dosx/pc/bios/dispatch.h"

namespace dosx::pc {
namespace {

using namespace cpu::names;

constexpr uint8_t model_at = 0xFC;
constexpr RealPtr configuration_table = RealPtr::at(Stubs::segment, 0xE6F5);

struct SystemParts {
  ClockBios& clock;
  MouseBios& mouse;
};

void refuse(Call& call) {
  constexpr uint8_t unsupported = 0x86;
  call.set(ah, unsupported);
  call.set_carry(true);
}

// The functions that exist to be hooked by a multitasker.
void do_nothing(const SystemParts&, Call& call) { call.set(ah, 0); }

void move_block(const SystemParts&, Call& call) {
  constexpr uint32_t source_entry = 0x10;
  constexpr uint32_t target_entry = 0x18;
  memory::AddressSpace& memory = call.machine.memory;
  const RealPtr table = call.real_pointer(es, si);
  const auto base = [&](uint32_t entry) {
    return memory.read<cpu::Descriptor>((table + entry).linear()).base();
  };
  memory.copy(base(target_entry), base(source_entry), call.get(cx) * 2U);
  call.set(ah, 0);
}

constexpr auto system_services = std::to_array<Service<void(const SystemParts&, Call&)>>({
    {0x4F, "keyboard intercept", [](const SystemParts&, Call& call) { call.set_carry(true); }},
    {0x80, "device open", do_nothing},
    {0x81, "device close", do_nothing},
    {0x82, "program end", do_nothing},
    {0x83, "set wait flag", [](const SystemParts& parts, Call& call) { parts.clock.set_wait_flag(call); }},
    {0x85, "SysRq key", do_nothing},
    {0x86, "wait", [](const SystemParts& parts, Call& call) { parts.clock.wait(call); }},
    {0x87, "move block", move_block},
    // As under any XMS driver, none is left to be taken this way.
    {0x88, "get extended memory", [](const SystemParts&, Call& call) { call.set(ax, 0); }},
    {0x89, "enter protected mode",
     [](const SystemParts&, Call& call) {
       call.machine.log.missing("INT 15h function 89h");
       refuse(call);
     }},
    {0x90, "device busy", do_nothing},
    {0x91, "interrupt complete", do_nothing},
    {0xC0, "get configuration",
     [](const SystemParts&, Call& call) {
       call.set(es, bx, configuration_table);
       call.set(ah, 0);
     }},
    {0xC2, "pointing device", [](const SystemParts& parts, Call& call) { parts.mouse.serve(call); }},
});

void serve_disks(Call& call) {
  constexpr uint8_t bad_command = 0x01;
  constexpr uint8_t not_ready = 0x80;
  const uint8_t function = call.get(ah);
  call.name(0x13, function, "disk");
  const bool transfers = function >= 0x02 && function <= 0x05;
  if (transfers) call.machine.log.missing("access to disk sectors (INT 13h)");
  // Reset and status succeed, and the type of every drive is "none".
  const bool succeeds = function <= 0x01 || function == 0x15;
  call.set(ah, succeeds ? 0 : transfers ? not_ready : bad_command);
  call.set_carry(!succeeds);
}

void serve_absent_port(Machine& machine, uint8_t vector, uint8_t send, uint8_t timed_out,
                       std::string_view device) {
  serve_bios(machine, vector, [=](Call& call) {
    call.name(vector, call.get(ah), device);
    if (call.get(ah) == send) call.machine.log.missing(fmt::format("the {}", device));
    call.set(ah, timed_out);
  });
}

void install_interrupt_handlers(Machine& machine) {
  Stubs& stubs = machine.stubs;
  const RealPtr first_chip = add_interrupt_end(stubs, 0);
  const RealPtr second_chip = add_interrupt_end(stubs, 8);
  for (const int irq : {2, 3, 4, 5, 6, 7, 9, 10, 11, 14, 15}) {
    machine.set_vector(machine.interrupts.vector(static_cast<uint8_t>(irq)),
                       irq < 8 ? first_chip : second_chip);
  }
  // The coprocessor's error latch needs no clearing, because the CPU reports each error once.
  machine.set_vector(0x75, stubs.add_code({
                               0x50, 0xB0, 0x20,        // push ax; mov al, 20h
                               0xE6, 0xF0,              // out 0F0h, al
                               0xE6, 0xA0, 0xE6, 0x20,  // out 0A0h, al; out 20h, al
                               0x58, 0xCD, 0x02, 0xCF,  // pop ax; int 02h; iret
                           }));
  constexpr uint16_t coprocessor_reset_port = 0xF1;
  machine.ports.attach(
      coprocessor_reset_port, 1, [](uint16_t) -> uint8_t { return 0xFF; },
      [&machine](uint16_t, uint8_t) { machine.cpu.reset_fpu(); });
}

void burn_fixed_bytes(Machine& machine, RealPtr restart) {
  const auto at = [](uint16_t offset) { return RealPtr::at(Stubs::segment, offset); };
  memory::AddressSpace& memory = machine.memory;
  // A second interrupt controller, a real-time clock, the keyboard intercept and INT 16h/09h.
  burn(memory, configuration_table, std::array<uint8_t, 10>{8, 0, model_at, 1, 0, 0x70, 0x40});
  constexpr RealPtr diskette_table = at(0xEFC7);
  burn(memory, diskette_table,
       std::to_array<uint8_t>({0xDF, 2, 0x25, 2, 18, 0x1B, 0xFF, 0x6C, 0xF6, 0x0F, 8}));
  machine.set_vector(0x1E, diskette_table);
  burn(memory, at(0xFF53), uint8_t{0xCF});  // iret
  burn(memory, at(0xFFF0), uint8_t{0xEA});  // jmp far
  burn(memory, at(0xFFF1), restart);
  burn(memory, at(0xFFF5), std::to_array("01/01/92"));
  burn(memory, at(0xFFFE), model_at);
}

}  // namespace

void install_system_bios(Machine& machine, uint16_t conventional_kib, ClockBios& clock,
                         MouseBios& mouse) {
  constexpr uint16_t coprocessor = 0x02;
  constexpr uint16_t pointing_device = 0x04;
  constexpr uint16_t colour_80_columns = 0x20;
  const auto data = bios_data(machine.memory);
  data.set(&BiosData::equipment, coprocessor | pointing_device | colour_80_columns);
  data.set(&BiosData::memory_kib, conventional_kib);

  serve_bios(machine, 0x11, [data](Call& call) {
    call.name(0x11, 0, "get equipment");
    call.set(ax, data.get(&BiosData::equipment));
  });
  serve_bios(machine, 0x12, [data](Call& call) {
    call.name(0x12, 0, "get memory size");
    call.set(ax, data.get(&BiosData::memory_kib));
  });
  serve_bios(machine, 0x13, serve_disks);
  serve_absent_port(machine, 0x14, 0x01, 0x80, "serial port");
  serve_absent_port(machine, 0x17, 0x00, 0x01, "printer port");
  serve_bios(machine, 0x15, [parts = SystemParts{clock, mouse}](Call& call) {
    call.set_carry(false);
    if (!dispatch(system_services, 0x15, call.get(ah), parts, call)) refuse(call);
  });
  const RealPtr restart = machine.stubs.add_host_call([&machine] {
    // It is how installers end, Windows Setup among them.
    machine.log.notice("the program restarted the computer, which ends the run");
    machine.stop({});
  });
  machine.set_vector(0x18, restart);
  machine.set_vector(0x19, restart);
  // Programs look among these for a free one, which is null.
  for (uint8_t number = 0x60; number <= 0x66; ++number) machine.set_vector(number, {});

  install_interrupt_handlers(machine);
  burn_fixed_bytes(machine, restart);
}

}  // namespace dosx::pc
