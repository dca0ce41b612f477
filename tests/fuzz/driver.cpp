#include "tests/fuzz/driver.h"

#include <cstring>

#include "dosx/dos/data_segment.h"
#include "dosx/dpmi/int31.h"

namespace dosx::fuzz {
namespace {

using namespace cpu::names;

constexpr uint16_t names_offset = 0x2000;
constexpr uint16_t name_room = 0x40;

// Few numbers are functions of INT 31h, so most that are not are turned into one that is.
uint16_t dpmi_function(uint16_t number) {
  if (dpmi::find_function(number) != nullptr || number >= 0xF000) return number;
  const auto group = low_word(high_byte(number) % 0x0F << 8);
  for (uint16_t low = low_byte(number) % 0x20; low > 0; --low) {
    if (dpmi::find_function(group | low) != nullptr) return group | low;
  }
  return group;
}

}  // namespace

Driver::Driver(app::System& system, const Sandbox& sandbox, uint8_t own_vector,
               std::string_view steps)
    : system_(system), own_vector_(own_vector), steps_(steps) {
  pc::Stubs& stubs = machine_.stubs;
  entry_ = stubs.add_host_call([this] { take_step(); });
  const auto add = [&](std::initializer_list<uint8_t> code) {
    const uint16_t start = stubs.add_code(code).offset;
    const auto back = low_word(entry_.offset - (stubs.next().offset + 3U));
    stubs.add_code({0xE9, low_byte(back), high_byte(back)});  // jmp entry_
    return start;
  };
  add({});
  for (const uint8_t vector : vectors) interrupts_[vector] = add({0xCD, vector});
  transfers_ = {
      add({0xCB}),                                         // retf
      add({0xCF}),                                         // iret
      add({0x66, 0xCB}),                                   // o32 retf
      add({0x66, 0xCF}),                                   // iretd
      add({0x0E, 0xE8, 2, 0, 0xEB, 3, 0x51, 0x52, 0xCB}),  // A far call of CX:DX.
      add({0x0F, 0x0B}),                                   // ud2
      add({0xD4, 0x00}),                                   // aam 0
      add({0xCC}),                                         // int3
      add({0x26, 0x66, 0x67, 0x89, 0x07}),                 // mov [es:edi], eax
      add({0x53, 0x9D}),                                   // push bx; popf
      add({0x89, 0xDC}),                                   // mov sp, bx
      add({0xFB, 0xF4}),                                   // sti; hlt
  };
  // A child that goes on with the steps: jmp far entry_.
  const std::array<uint8_t, 5> child{0xEA, low_byte(entry_.offset), high_byte(entry_.offset),
                                     low_byte(entry_.segment), high_byte(entry_.segment)};
  test::write_file(sandbox.drive() / "next.com", std::string(child.begin(), child.end()));
}

uint16_t Driver::host_segment() const {
  const dpmi::ModeSwitch& modes = system_.dpmi.modes;
  return modes.is_protected() ? modes.host_code(entry_).selector.value : entry_.segment;
}

void Driver::take_over() {
  own_code_ = cpu_.segment(cs);
  data_ = cpu_.translate(ds, 0, 1, cpu::Access::write);
  for (uint32_t i = 0; i < names.size(); ++i) {
    machine_.memory.write_string(data_ + names_offset + i * name_room, names[i]);
  }
  cpu_.jump_far(host_segment(), entry_.offset);
}

uint32_t Driver::value_of(Operand operand, uint32_t kept) {
  using enum Operand::Kind;
  const uint32_t value = operand.value;
  switch (wrapped(operand.kind)) {
    case as_it_is: return kept;
    case small: return value % 8;
    case earlier: return earlier_[earlier_.size() - 1 - value % 0x40 % earlier_.size()];
    case name: return names_offset + low_word(value % names.size()) * name_room;
    case own_segment:
      return std::array{own_code_, cpu_.segment(ds), cpu_.segment(ss), cpu_.segment(es)}[value % 4];
    case driver_offset: return entry_.offset;
    case driver_segment: return value % 2 == 0 ? host_segment() : entry_.segment;
    case pages: return value % 0x800 * page_size;
    case shifted: return value << 16;
    case negative: return ~value;
    case selector: return dpmi::Ldt::selector_at(value % 0x20).value;
    default: return value;
  }
}

void Driver::load_registers(const Step& step) {
  cpu::Registers& registers = cpu_.registers();
  for (const cpu::Reg32 reg : {edi, esi, edx, ecx, ebx, eax}) {
    earlier_.push_back(registers.get(reg));
  }
  for (const auto& [reg, operand] :
       {std::pair{ebx, step.bx}, {ecx, step.cx}, {edx, step.dx}, {esi, step.si}, {edi, step.di}}) {
    registers.set(reg, value_of(operand, registers.get(reg)));
  }
  registers.set(eax, step.ax);
}

Linear Driver::table(uint8_t choice) {
  const RealPtr psp = RealPtr::at(system_.dos.current_psp());
  const std::array tables{data_ + names_offset,
                          dpmi::ldt_address + dpmi::Ldt::specific_slots * 8,
                          psp.linear(),
                          RealPtr::at(psp.segment - 1).linear(),
                          RealPtr::at(dos::DataSegment::segment).linear(),
                          dos::DataSegment::first_sft.linear(),
                          dos::DataSegment::swappable_area.linear(),
                          dos::DataSegment::swappable_area.linear() + 0x780,
                          Linear{0},
                          Linear{0x400},
                          dpmi::gdt_address,
                          dpmi::ldt_address};
  if (const size_t index = choice % (tables.size() + 2); index < tables.size())
    return tables[index];
  return choice % 2 == 0
             ? cpu_.translate(ss, system_.dpmi.modes.stack().offset, 1, cpu::Access::read)
             : cpu_.translate(es, cpu_.registers().get(di), 1, cpu::Access::read);
}

void Driver::take_step() {
  Step step;
  if (steps_.size() < sizeof(step)) return machine_.stop({});
  std::memcpy(&step, steps_.data(), sizeof(step));
  steps_.remove_prefix(sizeof(step));
  load_registers(step);
  cpu::Registers& registers = cpu_.registers();
  const auto call = [&](uint8_t vector) {
    if (vector == 0x31) registers.set(ax, dpmi_function(step.ax));
    registers.eip = interrupts_[vector];
  };
  // Mostly near the start of the table, where its fields are.
  const auto place = [&] {
    return table(step.detail) + step.ax % (step.spare < 0xC0 ? 0x80 : 0x1000);
  };
  switch (wrapped(step.kind)) {
    case Step::Kind::other_call: return call(vectors[step.detail % vectors.size()]);
    case Step::Kind::jump: registers.eip = transfers_[step.detail % transfers_.size()]; break;
    case Step::Kind::load:
      return cpu_.load_segment(std::array{es, ds, es, ds, fs, ss}[step.detail % 6],
                               registers.get(bx));
    case Step::Kind::poke: {
      const std::array words{registers.get(cx), registers.get(dx), registers.get(si),
                             registers.get(di)};
      return machine_.memory.write_bytes(place(), {reinterpret_cast<const uint8_t*>(words.data()),
                                                   step.spare % sizeof(words) + 1});
    }
    case Step::Kind::point:
      return machine_.memory.write(place(), RealPtr::at(registers.get(cx), registers.get(dx)));
    case Step::Kind::port:
      machine_.ports.out(step.ax % 0x400, cpu::Width::byte, registers.get(bl));
      return registers.set(eax, machine_.ports.in(step.ax % 0x400, cpu::Width::byte));
    default: return call(own_vector_);
  }
}

}  // namespace dosx::fuzz
