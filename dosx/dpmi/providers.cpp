#include "dosx/dpmi/providers.h"

#include <bit>

#include "dosx/dpmi/host.h"
#include "dosx/dpmi/locked_stack.h"

namespace dosx::dpmi {
namespace {

bool is_served(const ProviderEntry::Side& side) { return std::bit_cast<uint64_t>(side.code) != 0; }

bool is_valid(const ProviderEntry::Side& side, uint8_t ring) {
  return !is_served(side) ||
         (side.code.is_code() && has_client_rights(side.code, ring) &&
          (std::bit_cast<uint64_t>(side.data) == 0 || has_client_rights(side.data, ring)));
}

}  // namespace

Providers::Providers(Host& host)
    : host_(host),
      return_stub_(host.add_protected_stub([this](Client& client) { on_return(client); })) {}

Result<void> Providers::enrol(ClientId id, const ProviderEntry& entry) {
  const uint8_t ring = host_.ldt.ring();
  if (!is_valid(entry.narrow, ring) || !is_valid(entry.wide, ring)) return Error::bad_value;
  std::erase_if(providers_, [&](const Provider& provider) { return provider.id == id; });
  providers_.push_back({id, entry});
  return {};
}

bool Providers::is_registered(ClientId id) const {
  return std::ranges::find(providers_, id, &Provider::id) != providers_.end();
}

void Providers::install(const Client& client) {
  Provider& provider = *std::ranges::find(providers_, client.id, &Provider::id);
  provider.installed = true;
  provider.session = client.session;
}

void Providers::unload(dos::SessionId session) {
  std::erase_if(providers_, [&](const Provider& provider) {
    if (provider.session == session) host_.clients.release_memory(provider.id);
    return provider.session == session;
  });
}

void Providers::forget(const Client& client) {
  rounds_.erase(client.id);
  std::erase_if(providers_, [&](const Provider& provider) {
    return provider.id == client.id && !provider.installed;
  });
}

void Providers::announce_start(Client& client) {
  Round round{.resume = host_.modes.capture()};
  for (const Provider& provider : providers_) {
    const auto& side = client.is_32_bit() ? provider.entry.wide : provider.entry.narrow;
    if (!provider.installed || !is_served(side) ||
        !host_.dos.sessions().is_present(provider.session)) {
      continue;
    }
    const auto code = host_.ldt.allocate(client.id, side.code, Origin::host);
    const auto data = host_.ldt.allocate(client.id, side.data, Origin::host);
    if (code && data) {
      round.links.push_back({provider.id, {client.offset(side.offset), *code}, *data});
    }
  }
  if (round.links.empty()) return;
  rounds_[client.id] = std::move(round);
  call_next(client);
}

void Providers::announce_end(Client& client, std::function<void()> finish) {
  const auto found = rounds_.find(client.id);
  if (found == rounds_.end() || found->second.finish) return finish();
  Round& round = found->second;
  std::ranges::reverse(round.links);
  round.next = 0;
  round.finish = std::move(finish);
  call_next(client);
}

void Providers::call_next(Client& client) {
  using namespace cpu::names;
  Round& round = rounds_.at(client.id);
  // A child of this client may have unloaded one.
  while (round.next < round.links.size() && !is_registered(round.links[round.next].provider)) {
    ++round.next;
  }
  if (round.next == round.links.size()) {
    // It destroys the round.
    if (const std::function<void()> finish = round.finish) return finish();
    return host_.modes.enter_protected(client, round.resume);
  }
  const Link& link = round.links[round.next++];
  Context start;
  start[ds] = link.data.value;
  start.registers.set(ax, round.finish ? 1 : 0);
  start.registers.set(bx, low_word(static_cast<uint32_t>(client.id) + 1));
  enter_locked_stack(host_.machine, host_.modes, client, start);
  host_.modes.push_far(host_.modes.host_code(return_stub_));
  host_.modes.jump(link.code);
}

void Providers::on_return(Client& client) {
  const auto found = rounds_.find(client.id);
  if (found == rounds_.end() || found->second.next == 0) {
    throw cpu::Fault{cpu::Exception::invalid_opcode};
  }
  const Round& round = found->second;
  leave_locked_stack(client);
  if (round.finish && host_.machine.cpu.registers().test(cpu::flag::carry)) {
    const ClientId id = round.links[round.next - 1].provider;
    // One that is not installed is a running client, which has been given that number since.
    const auto is_it = [&](const Provider& each) { return each.id == id && each.installed; };
    if (std::erase_if(providers_, is_it) != 0) host_.clients.release_memory(id);
  }
  call_next(client);
}

}  // namespace dosx::dpmi
