#include "dosx/windows/kernel_286.h"

#include <fmt/core.h>

namespace dosx::windows {
namespace {

using namespace cpu::names;
using dpmi::LinearMemory;

// All that the kernel ever takes through XMS.
constexpr uint32_t xms_share = config::mib;
constexpr uint16_t first_stack_size = 0x200;

// What INT 2Fh function 4604h points at.
struct ExtenderData {
  std::array<uint8_t, 10> unknown;
  uint16_t spare_kib;  // Of conventional memory, for the kernel to leave to DOS.
};

namespace xms {
constexpr uint8_t not_implemented = 0x80;
constexpr uint8_t hma_in_use = 0x91;
constexpr uint8_t no_memory = 0xA0;
constexpr uint8_t bad_handle = 0xA2;
}  // namespace xms

}  // namespace

Kernel286::Kernel286(dpmi::Host& host)
    : host_(host),
      enter_stub_(host.add_protected_stub([this](dpmi::Client& client) { enter(client); })),
      multiplex_stub_(
          host.add_protected_stub([this](dpmi::Client& client) { serve_multiplex(client); })),
      xms_stub_(host.add_protected_stub([this](dpmi::Client& client) { serve_xms(client); })),
      extender_data_(host.machine.stubs.add_code(std::array<uint8_t, sizeof(ExtenderData)>{})) {}

void Kernel286::start(const dos::ExecBlock& loaded) {
  pc::Machine& machine = host_.machine;
  const uint16_t psp = host_.dos.current_psp();
  entry_ = loaded.entry;
  xms_blocks_.clear();
  machine.cpu.load_segment(ds, psp);
  machine.cpu.load_segment(ss, psp);
  machine.cpu.registers().set(sp, sizeof(dos::Psp) + first_stack_size);
  machine.cpu.registers().set(ax, 0);
  machine.jump(enter_stub_);
  machine.call_far(host_.clients.entry());
}

bool Kernel286::prepare(dpmi::Client& client, dpmi::Context& context) {
  memory::AddressSpace& memory = host_.machine.memory;
  const memory::Ref<dos::Psp> psp(memory, RealPtr::at(client.psp));
  const Linear image = RealPtr::at(entry_.segment).linear();
  const uint32_t image_size = RealPtr::at(psp.get(&dos::Psp::memory_end)).linear() - image;
  const uint32_t available = host_.memory.report(client.id).largest_block * page_size;
  const uint32_t heap_size = available - std::min(available / 2 & ~(page_size - 1), xms_share);
  const auto heap = host_.memory.allocate(client.id, LinearMemory::Kind::plain, heap_size);
  if (!heap || image_size > heap_size / 2) return false;
  const Linear top = heap->address + heap->size;
  const Linear moved = heap->address + ((heap->size - image_size) & ~0x1FU);
  memory.copy(moved, image, image_size);
  static_cast<void>(host_.dos.arena().resize(
      client.psp, dos::psp_paragraphs + first_stack_size / dos::paragraph_size));

  const auto allocate = [&](const cpu::Descriptor& descriptor) {
    return host_.ldt.allocate(client.id, descriptor, dpmi::Origin::client);
  };
  const auto code = allocate(dpmi::code_descriptor(moved, 0xFFFF));
  const auto heap_start = allocate(dpmi::data_descriptor(heap->address, 0xFFFF));
  const auto heap_end = allocate(dpmi::data_descriptor(top, 0xFFFF));
  const auto table = host_.descriptors.open_ldt(client);
  if (!code || !heap_start || !heap_end || !table) return false;
  psp.set(&dos::Psp::memory_end, heap_end->value);
  context.set_code(FarAddress{entry_.offset, *code});
  context.registers.set(ax, table->value);
  context.registers.set(bx, heap_start->value);
  context.registers.set_flags(cpu::flag::interrupt, true);
  context[ds] = context[es];
  return true;
}

void Kernel286::enter(dpmi::Client& client) {
  dpmi::Context context = host_.modes.capture();
  if (!prepare(client, context)) {
    return host_.clients.crash(client, "there is too little extended memory for the kernel");
  }
  host_.ldt.double_as_gdt();
  client.wants_bare_frames = true;
  previous_multiplex_ = host_.interrupts.handler(client, 0x2F);
  host_.interrupts.set_handler(client, 0x2F, host_.modes.host_code(multiplex_stub_));
  host_.modes.enter_protected(client, context);
}

void Kernel286::serve_multiplex(dpmi::Client& client) {
  const uint16_t function = host_.machine.cpu.registers().get(ax);
  if (function != 0x4300 && function != 0x4310 && function != 0x4604) {
    return host_.modes.jump(previous_multiplex_);
  }
  host_.modes.return_from_interrupt();
  dpmi::Call call(host_, client);
  call.name(0x2F, function, "extender interface");
  if (function == 0x4300) return call.set(al, 0x80);
  call.set_far_address(es, bx,
                       host_.modes.host_code(function == 0x4310 ? xms_stub_ : extender_data_));
}

std::optional<LinearMemory::Block> Kernel286::xms_block(dpmi::Call& call) const {
  const size_t index = call.get(dx) - size_t{1};
  if (index >= xms_blocks_.size()) return std::nullopt;
  const auto block = host_.memory.find(xms_blocks_[index]);
  return block ? std::optional(*block) : std::nullopt;
}

// The blocks come from the DPMI pool, so that dosx.json rules here too.
void Kernel286::serve_xms(dpmi::Client& client) {
  host_.modes.return_far();
  dpmi::Call call(host_, client, pc::Channel::xms);
  const uint8_t function = call.get(ah);
  call.name(0x2F, function, "from protected mode");
  const auto fail = [&](uint8_t error) {
    call.set(ax, 0);
    call.set(bl, error);
  };
  const auto in_kib = [](uint32_t pages) {
    return low_word(std::min(pages * (page_size / config::kib), 0xFFFFU));
  };
  call.set(ax, 1);
  switch (function) {
    case 0x00: call.set(bx, dx, 0); return call.set(ax, 0x0200);
    case 0x01: return fail(xms::hma_in_use);
    case 0x08: {
      const LinearMemory::Report report = host_.memory.report(client.id);
      call.set(ax, in_kib(report.largest_block));
      call.set(dx, in_kib(report.client_free));
      return call.set(bl, report.client_free == 0 ? xms::no_memory : 0);
    }
    case 0x09: {
      if (xms_blocks_.size() == UINT16_MAX) return fail(xms::no_memory);
      const auto block =
          host_.memory.allocate(client.id, LinearMemory::Kind::plain, call.get(dx) * config::kib);
      if (!block) return fail(xms::no_memory);
      xms_blocks_.push_back(block->handle);
      return call.set(dx, static_cast<uint16_t>(xms_blocks_.size()));
    }
    case 0x0A:  // Free, lock and unlock.
    case 0x0C:
    case 0x0D: {
      const std::optional<LinearMemory::Block> block = xms_block(call);
      if (!block) return fail(xms::bad_handle);
      if (function == 0x0C) call.set(dx, bx, block->address.value);
      if (function == 0x0A) static_cast<void>(host_.memory.free(block->handle));
      return;
    }
    default:
      host_.machine.log.missing(fmt::format("XMS function {:02X}h in protected mode", function));
      fail(xms::not_implemented);
  }
}

}  // namespace dosx::windows
