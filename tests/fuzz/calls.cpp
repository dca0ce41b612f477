// Sequences of calls with arbitrary registers, between which the guest scribbles on the tables of
// DOS and of the DPMI host. Only the first byte of the first record counts: it is the variant.

#include "dosx/dos/services/service.h"
#include "dosx/dpmi/int31.h"
#include "tests/fuzz/driver.h"

namespace dosx::fuzz {
namespace {

constexpr Operand word(uint16_t value) { return {Operand::Kind::word, value}; }
constexpr Operand file_name(uint16_t number) { return {Operand::Kind::name, number}; }
// AX is 0, then come BX, CX, DX, SI and DI. Each step further back adds 6.
constexpr Operand result(uint16_t number) { return {Operand::Kind::earlier, number}; }
constexpr Operand as_it_is{Operand::Kind::as_it_is};
constexpr Operand driver_offset{Operand::Kind::driver_offset};
constexpr Operand driver_segment{Operand::Kind::driver_segment};
constexpr Operand real_driver_segment{Operand::Kind::driver_segment, 1};
constexpr Operand buffer = word(0x2800);

std::string sequence(uint8_t variant, std::initializer_list<Step> steps) {
  std::string bytes(record_size, static_cast<char>(variant));
  return bytes.append(reinterpret_cast<const char*>(steps.begin()), steps.size() * record_size);
}

Step call(uint16_t ax, Operand bx = {}, Operand cx = {}, Operand dx = {}, Operand si = {},
          Operand di = {}) {
  return {Step::Kind::call, 0, ax, bx, cx, dx, si, di};
}

Step as(Step::Kind kind, uint8_t detail, Step step = {}) {
  step.kind = kind;
  step.detail = detail;
  return step;
}

Step through(uint8_t vector, const Step& step) {
  const auto index = std::ranges::find(Driver::vectors, vector) - Driver::vectors.begin();
  return as(Step::Kind::other_call, static_cast<uint8_t>(index), step);
}

// Each function of DOS, after a file has been opened.
Seeds dos_function_seeds(uint8_t variant) {
  using namespace dos::services;
  Seeds seeds;
  for (const auto table : {character_functions(), country_functions(), directory_functions(),
                           drive_functions(), fcb_functions(), handle_functions(),
                           long_name_functions(), process_functions(), state_functions()}) {
    for (const Function& entry : table) {
      const uint16_t ax = entry.function > 0xFF ? entry.function : low_word(entry.function << 8U);
      const Operand name = file_name(entry.report == Report::in_al ? 16 : 0);
      seeds.push_back(sequence(
          variant, {through(0x21, call(0x3D02, {}, {}, file_name(0))),
                    through(0x21, call(ax, result(0), word(2), name, name, file_name(1)))}));
    }
  }
  return seeds;
}

Seeds int21_seeds() {
  Seeds seeds = dos_function_seeds(0);
  for (const uint8_t vector : Driver::vectors) {
    seeds.push_back(sequence(6, {through(vector, call(0)), through(vector, call(0x0100))}));
  }
  const Step exec = call(0x4B00, buffer, {}, file_name(12));
  seeds.push_back(sequence(0, {call(0x4A00, word(0x1000)), exec, call(0x4C00), call(0x4D00)}));
  seeds.push_back(sequence(0, {call(0x4E00, {}, word(0x16), file_name(3)), call(0x4F00)}));
  seeds.push_back(sequence(0, {call(0x0F00, {}, {}, file_name(16)), call(0x1400, {}, {}, as_it_is),
                               call(0x2800, {}, word(2), as_it_is)}));
  // XMS, whose entry point comes in ES:BX.
  const Step xms =
      as(Step::Kind::jump, 4, call(0x0900, {}, {Operand::Kind::own_segment, 3}, result(1)));
  seeds.push_back(sequence(0, {through(0x2F, call(0x4310)), xms}));
  return seeds;
}

Seeds int31_seeds() {
  Seeds seeds = dos_function_seeds(1);
  for (const uint8_t variant : std::array<uint8_t, 2>{0, 1}) {
    for (uint16_t number = 0; number < 0x1000; ++number) {
      if (dpmi::find_function(number) == nullptr) continue;
      const Step on_selector = call(number, result(0), word(1), word(1), buffer, buffer);
      const Step on_block = call(number, {}, word(1), buffer, as_it_is, as_it_is);
      seeds.push_back(sequence(variant, {call(0x0000, {}, word(1)), on_selector}));
      const Step block =
          variant == 0 ? call(0x0501, {}, word(0x3000)) : call(0x0504, {}, word(0x3000), word(1));
      seeds.push_back(sequence(variant, {block, on_block}));
    }
    const Step far_return = as(Step::Kind::jump, low_byte(variant * 2U));
    const Step invalid_opcode = as(Step::Kind::jump, 5);
    for (const uint16_t hook : std::array<uint16_t, 2>{0x0203, 0x0212}) {
      seeds.push_back(sequence(variant, {call(hook, word(6), driver_segment, driver_offset),
                                         invalid_opcode, invalid_opcode, far_return}));
    }
    seeds.push_back(sequence(variant, {call(0x0205, word(0x1C), driver_segment, driver_offset),
                                       as(Step::Kind::jump, 11), as(Step::Kind::jump, 11)}));
    // Down to real mode, and up again through a callback.
    seeds.push_back(sequence(variant, {call(0x0201, word(0x60), real_driver_segment, driver_offset),
                                       as(Step::Kind::load, 1, call(0, driver_segment)),
                                       call(0x0303, {}, {}, {}, driver_offset, buffer),
                                       call(0x0300, word(0x60), {}, {}, {}, buffer),
                                       as(Step::Kind::jump, 4, call(0, {}, result(8), result(9))),
                                       as(Step::Kind::jump, low_byte(variant * 2U + 1))}));
    seeds.push_back(sequence(variant, {as(Step::Kind::poke, 1, call(0x28, {}, word(0xFFFF))),
                                       call(0x0000, {}, word(1)), call(0x0001, result(0))}));
  }
  return seeds;
}

bool run_int21(Sandbox& sandbox, std::string_view input) {
  if (input.size() < record_size) return false;
  sandbox.furnish_drive();
  ShortRun run(sandbox, static_cast<uint8_t>(input[0]));
  Driver driver(run.system(), sandbox, 0x21, input.substr(record_size));
  require(static_cast<bool>(run.system().dos.start("EXIT.COM", {})), "the guest does not start");
  driver.take_over();
  run.run();
  return true;
}

// Once the clients have ended, all that they held is free again.
void end_clients(dpmi::Host& host) {
  for (uint8_t id = 0; id < dpmi::max_clients; ++id) {
    if (host.providers.is_registered(dpmi::ClientId{id})) return;
  }
  while (dpmi::Client* client = host.clients.primary()) host.clients.crash(*client, "the end");
  require(host.memory.budget().committed() == 0, "memory is still committed");
  require(host.memory.locks().available() == host.memory.locks().limit(), "pages are still locked");
  require(host.ldt.owned_by({}).empty(), "selectors are still owned");
}

bool run_int31(Sandbox& sandbox, std::string_view input) {
  static const std::array guests{test::read_file(test::guest_path("dpmi/remote16.com")),
                                 test::read_file(test::guest_path("dpmi/remote32.com"))};
  if (input.size() < record_size) return false;
  const auto variant = static_cast<uint8_t>(input[0]);
  sandbox.furnish_drive();
  test::write_file(sandbox.drive() / "P.COM", guests[variant % 2]);
  ShortRun run(sandbox, variant);
  app::System& system = run.system();
  Driver driver(system, sandbox, 0x31, input.substr(record_size));
  require(static_cast<bool>(system.dos.start("P.COM", {})), "the guest does not start");
  bool is_ready = false;
  system.machine.ports.attach(
      0xE9, 1, [](uint16_t) { return uint8_t{}; },
      [&](uint16_t, uint8_t) {
        if (std::exchange(is_ready, true)) return;
        // The guest makes one call before it stops, so that is one that changes nothing.
        system.machine.cpu.registers().set(cpu::Reg16::ax, 0x0003);
        system.machine.stop({});
      });
  run.run();
  require(is_ready, "the guest does not enter protected mode");
  driver.take_over();
  run.run();
  end_clients(system.dpmi);
  return true;
}

constexpr size_t longest_sequence = 48 * record_size;

}  // namespace

Target int21_target() {
  return {"int21", Shape::records, longest_sequence, int21_seeds, run_int21};
}
Target int31_target() {
  return {"int31", Shape::records, longest_sequence, int31_seeds, run_int31};
}

}  // namespace dosx::fuzz
