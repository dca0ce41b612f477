#include "dosx/dpmi/clients.h"

#include <fmt/core.h>

#include <utility>

#include "dosx/dpmi/host.h"
#include "dosx/pc/call.h"
#include "dosx/pc/crash_report.h"

namespace dosx::dpmi {
namespace {

using namespace cpu::names;

constexpr size_t remembered_leaks = 64;
constexpr uint8_t crash_exit_code = 0xFF;

}  // namespace

Clients::Clients(Host& host) : host_(host), entry_(host.add_real_stub([this] { enter(); })) {
  for (uint8_t id = max_clients; id-- > 0;) free_ids_.push_back(ClientId{id});
  host.dos.observe_process_end([this](uint16_t psp, bool stays) { on_process_end(psp, stays); });
  host.dos.sessions().observe({std::bind_front(&Clients::on_session_switch, this),
                               std::bind_front(&Clients::on_session_end, this)});
}

Client* Clients::find(ClientId id) const {
  const auto found = std::ranges::find(clients_, id, &Client::id);
  return found != clients_.end() ? found->get() : nullptr;
}

bool Clients::is_present(const Client& client) const {
  return host_.dos.sessions().is_present(client.session);
}

Client* Clients::primary() const {
  Client* latest_resident = nullptr;
  for (auto each = clients_.rbegin(); each != clients_.rend(); ++each) {
    if (!is_present(**each)) continue;
    if (!(*each)->resident) return each->get();
    if (latest_resident == nullptr) latest_resident = each->get();
  }
  return latest_resident;
}

void Clients::enter() {
  pc::Machine& machine = host_.machine;
  machine.return_far();
  pc::Call call(machine, pc::Channel::dpmi);
  call.name(0x2F, 0x1687, "enter protected mode");
  const auto fail = [&](Error error) {
    call.set(ax, static_cast<uint16_t>(error));
    call.set_carry(true);
  };
  const auto client = create((call.get(ax) & 1) != 0 ? cpu::Width::dword : cpu::Width::word);
  if (!client) return fail(client.error());
  const auto context = first_context(**client, host_.modes.capture());
  if (!context) {
    destroy(**client);
    return fail(context.error());
  }
  host_.modes.enter_protected(**client, *context);
  call.set_carry(false);
  host_.providers.announce_start(**client);
}

Result<Client*> Clients::create(cpu::Width width) {
  if (free_ids_.empty()) {
    host_.machine.log.notice(
        fmt::format("more than {} DPMI programs are nested or in DOS boxes", max_clients));
    return Error::no_descriptor;
  }
  Client& client = *clients_.emplace_back(std::make_unique<Client>());
  client.id = free_ids_.back();
  free_ids_.pop_back();
  client.width = width;
  client.session = host_.dos.sessions().current();
  host_.memory.set_ceiling(client.id, std::exchange(next_ceiling_, memory::layout::shared_blocks));
  client.psp = host_.dos.current_psp();
  // A process that enters protected mode twice has one number for both clients.
  const auto serial = memory::Ref<dos::Psp>(host_.machine.memory, RealPtr::at(client.psp))
                          .field(&dos::Psp::dpmi_client);
  if (serial.load() == 0) serial.store(++last_serial_);
  client.serial = serial.load();
  const auto name = host_.dos.arena().mcb(client.psp).get(&dos::Mcb::name);
  client.name.assign(name.begin(), std::ranges::find(name, '\0'));
  displace_specific_selectors(client.id, [](const Client& owner) { return !owner.resident; });
  for (const auto& other : clients_) {
    if (other->resident && is_present(*other)) inherit_handlers(client, *other);
  }
  return &client;
}

// Each client may count on the first slots being its own.
void Clients::displace_specific_selectors(std::optional<ClientId> by,
                                          const std::function<bool(const Client&)>& applies) {
  Ldt& ldt = host_.ldt;
  for (uint16_t index = 0; index < Ldt::specific_slots; ++index) {
    const Selector selector = Ldt::selector_at(index);
    if (ldt.origin(selector) != Origin::client) continue;
    const Client* owner = find(ldt.owner(selector));
    if (owner == nullptr || !applies(*owner)) continue;
    displaced_.push_back({by, owner->id, selector, ldt.get(selector)});
    ldt.free(selector);
  }
}

void Clients::put_back(const Displaced& displaced) {
  if (host_.ldt.claim(displaced.owner, displaced.selector, 1, Origin::client)) {
    host_.ldt.set(displaced.selector, displaced.descriptor);
  }
}

void Clients::on_session_switch(dos::SessionId left, dos::SessionId entered) {
  displace_specific_selectors(std::nullopt, [&](const Client& owner) {
    return owner.session == left && left != dos::SessionId::outside;
  });
  std::erase_if(displaced_, [&](const Displaced& each) {
    const bool returns = !each.by && find(each.owner)->session == entered;
    if (returns) put_back(each);
    return returns;
  });
}

// What stayed resident in a DOS box goes with the box.
void Clients::on_session_end(dos::SessionId session) {
  for (size_t i = clients_.size(); i-- > 0;) {
    if (clients_[i]->session == session) destroy(*clients_[i]);
  }
  host_.providers.unload(session);
}

// An extender that stays resident, as 32RTM does, serves other clients through its handlers.
void Clients::inherit_handlers(Client& heir, const Client& resident) {
  if (heir.width != resident.width) return;
  for (uint32_t vector = 0; vector < resident.interrupts.size(); ++vector) {
    if (const auto handler = resident.interrupts[vector]) {
      host_.interrupts.set_handler(heir, low_byte(vector), *handler);
    }
  }
  for (uint8_t number = 0; number < exception_count; ++number) {
    if (resident.exceptions[number]) heir.exceptions[number] = resident.exceptions[number];
  }
}

Result<Context> Clients::first_context(Client& client, const Context& real) {
  bool complete = true;
  const auto allocate = [&](const cpu::Descriptor& descriptor, Origin origin) {
    const auto selector = host_.ldt.allocate(client.id, descriptor, origin);
    complete = complete && selector;
    return selector ? *selector : Selector{};
  };
  const auto base = [](uint16_t segment) { return RealPtr::at(segment).linear(); };
  const auto data = [&](uint16_t segment) {
    return allocate(data_descriptor(base(segment), 0xFFFF, client.is_32_bit()), Origin::client);
  };
  Context context{real.registers};
  context[cs] = allocate(code_descriptor(base(real[cs]), 0xFFFF), Origin::client).value;
  context[ds] = data(real[ds]).value;
  context[ss] = real[ss] == real[ds] ? context[ds] : data(real[ss]).value;
  client.initial_selectors = {{{context[cs]}, {context[ds]}, {context[ss]}}};
  client.psp_selector = allocate(data_descriptor(base(client.psp), 0xFF), Origin::host);
  context[es] = client.psp_selector.value;
  client.psp_selectors[client.psp] = client.psp_selector;
  client.dta = {offsetof(dos::Psp, tail), client.psp_selector};

  const Linear stack = locked_stacks_address + static_cast<uint32_t>(client.id) * locked_stack_size;
  client.locked_stack.selector =
      allocate(data_descriptor(stack, locked_stack_size - 1, client.is_32_bit()), Origin::host);

  const memory::Ref<dos::Psp> psp(host_.machine.memory, base(client.psp));
  client.environment = psp.get(&dos::Psp::environment);
  if (client.environment != 0) {
    client.environment_selector =
        allocate(data_descriptor(base(client.environment), 0xFFFF), Origin::host);
  }
  if (!complete) return Error::no_descriptor;
  psp.set(&dos::Psp::environment, client.environment_selector.value);
  if (client.is_32_bit()) context.registers.set(esp, real.registers.get(sp));
  return context;
}

void Clients::show_environment_to_dos(const Client& client) {
  const memory::Ref<dos::Psp> psp(host_.machine.memory, RealPtr::at(client.psp));
  const Selector held{psp.get(&dos::Psp::environment)};
  if (held.is_null() || held.value == client.environment) return;
  uint16_t segment = client.environment;
  // The client may have moved its environment to another DOS block.
  if (held != client.environment_selector && host_.ldt.is_in_use(held)) {
    const Linear base = host_.ldt.get(held).base();
    if (base < memory::layout::video_memory && base.value % dos::paragraph_size == 0) {
      segment = low_word(base.value / dos::paragraph_size);
    }
  }
  psp.set(&dos::Psp::environment, segment);
}

void Clients::leave_through_dos(uint16_t function, uint16_t paragraphs) {
  Context real;
  real.registers.set(ax, function);
  real.registers.set(dx, paragraphs);
  real.registers.set_flags(cpu::flag::interrupt, true);
  real.set_stack(host_.real_calls.spare_stack());
  host_.modes.enter_real(real);
  host_.machine.call_interrupt(host_.machine.vector(0x21));
}

void Clients::exit(Client& client, uint8_t code) {
  host_.providers.announce_end(client, [this, &client, code] {
    leave_through_dos(make_word(0x4C, code), 0);
    destroy(client);
  });
}

void Clients::exit_as_provider(Client& client, uint8_t code, uint16_t paragraphs) {
  if (!host_.providers.is_registered(client.id)) return exit(client, code);
  host_.providers.announce_end(client, [this, &client, code, paragraphs] {
    leave_through_dos(make_word(paragraphs == 0 ? 0x4C : 0x31, code), paragraphs);
    host_.providers.install(client);
    destroy(client, true);
  });
}

void Clients::crash(Client& client, std::string_view cause) {
  pc::Machine& machine = host_.machine;
  machine.log.notice(fmt::format("{} crashed: {}", pc::quoted(client.name),
                                 pc::crash_report(machine.cpu, machine.memory, cause)));
  host_.dos.set_current_psp(client.psp);
  leave_through_dos(make_word(0x4C, crash_exit_code), 0);
  destroy(client);
}

// A client can also end in real mode, after a raw switch or by Ctrl-C. Its PSP's segment alone
// does not identify it: a program may swap it out unannounced, and run others there.
void Clients::on_process_end(uint16_t psp, bool stays_resident) {
  const uint32_t serial =
      memory::Ref<dos::Psp>(host_.machine.memory, RealPtr::at(psp)).get(&dos::Psp::dpmi_client);
  for (size_t i = clients_.size(); i-- > 0;) {
    Client& client = *clients_[i];
    if (client.psp != psp || client.serial != serial || client.resident) continue;
    if (!stays_resident) {
      destroy(client);
      continue;
    }
    client.resident = true;
    host_.real_calls.forget(client);
    if (Client* parent = primary();
        parent != nullptr && parent != &client && parent->session == client.session) {
      inherit_handlers(*parent, client);
    }
  }
}

void Clients::destroy(Client& client, bool keeps_memory) {
  const ClientId id = client.id;
  Ldt& ldt = host_.ldt;
  if (is_present(client)) show_environment_to_dos(client);
  host_.interrupts.release(client);
  host_.real_calls.forget(client);
  host_.watchpoints.release(id);
  host_.providers.forget(client);
  host_.mice.release(client);
  host_.modes.forget(client);

  Leak leak{.client = client.name,
            .callbacks = host_.callbacks.release(client),
            .locked_pages = host_.memory.locks().locked(id)};
  ldt.close_alias(id);
  for (const Selector selector : ldt.owned_by(id)) {
    if (ldt.origin(selector) == Origin::dos_block) ++leak.dos_blocks;
    if (ldt.origin(selector) == Origin::client && !client.is_initial(selector)) ++leak.selectors;
    ldt.free(selector);
  }
  std::erase_if(displaced_, [&](const Displaced& each) {
    if (each.by == id && is_present(*find(each.owner))) put_back(each);
    return each.by == id || each.owner == id;
  });
  std::erase_if(clients_, [&](const auto& each) { return each.get() == &client; });
  if (keeps_memory) return;

  for (const LinearMemory::Block& block : host_.memory.owned_by(id)) {
    ++leak.blocks;
    leak.bytes += block.size;
  }
  leak.shared_blocks = host_.shared.handles(id);
  release_memory(id);
  if (clients_.empty()) host_.machine.cpu.reset_fpu();
  if (leaks_.size() == remembered_leaks) leaks_.pop_front();
  leaks_.push_back(std::move(leak));
}

void Clients::release_memory(ClientId id) {
  host_.shared.release(id);
  host_.memory.release(id);
  free_ids_.push_back(id);
}

}  // namespace dosx::dpmi
