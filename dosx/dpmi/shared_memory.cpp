#include "dosx/dpmi/shared_memory.h"

#include "dosx/dpmi/call.h"
#include "dosx/dpmi/locked_stack.h"

namespace dosx::dpmi {
namespace {

// The group reports in DPMI's own numbers.
Error from_group(SharedError error) { return static_cast<Error>(error); }

Result<void> from_group(const SharedResult<void>& result) {
  if (!result) return from_group(result.error());
  return {};
}

memory::PageRange pages_of(const SharedBlock& block) {
  return {memory::layout::shared_blocks.page() + block.first_page, block.page_count};
}

}  // namespace

SharedMemory::SharedMemory(Host& host, const config::Settings& settings)
    : host_(host),
      group_(settings.shared_memory.group, settings.shared_memory.limit),
      max_handles_(settings.memory.max_handles),
      wait_loop_(host.add_protected_stub([this](Client& client) { poll(client); })) {}

Result<SharedMemory::Allocation> SharedMemory::allocate(ClientId client, std::string_view name,
                                                        uint32_t length) {
  if (uses_.size() >= max_handles_) return Error::no_handle;
  const auto block = group_.attach(name, length);
  if (!block) {
    if (block.error() == SharedError::group_unavailable) host_.machine.log.notice(group_.problem());
    return from_group(block.error());
  }
  host_.machine.memory.map_external(pages_of(*block), block->bytes);
  while (++last_handle_ == 0 || uses_.contains(SharedHandle{last_handle_})) {
  }
  uses_[SharedHandle{last_handle_}] = {client, *block};
  return Allocation{block->length, SharedHandle{last_handle_},
                    Linear::of_page(pages_of(*block).first)};
}

Result<void> SharedMemory::free(ClientId client, SharedHandle handle) {
  const auto use = uses_.find(handle);
  if (use == uses_.end() || use->second.client != client) return Error::bad_handle;
  const SharedBlock block = use->second.block;
  uses_.erase(use);
  if (const auto remaining = group_.detach(block.id); remaining && *remaining != 0) return {};
  host_.memory.locks().drop(pages_of(block));
  host_.machine.memory.unmap(pages_of(block));
  std::erase_if(held_, [&](const auto& held) { return held.first.block == block.id; });
  return {};
}

Result<SharedMemory::Claim> SharedMemory::claim_of(ClientId client, SharedHandle handle,
                                                   Serialization kind) const {
  const auto use = uses_.find(handle);
  if (use == uses_.end() || use->second.client != client) return Error::bad_handle;
  return Claim{client, use->second.block.id, kind};
}

Result<void> SharedMemory::try_serialize(ClientId client, SharedHandle handle, Serialization kind) {
  const auto claim = claim_of(client, handle, kind);
  if (!claim) return claim.error();
  const SharedResult<void> result = group_.try_serialize(claim->block, kind);
  if (result) ++held_[*claim];
  return from_group(result);
}

Result<void> SharedMemory::wait(ClientId client, SharedHandle handle, Serialization kind) {
  const auto claim = claim_of(client, handle, kind);
  if (!claim) return claim.error();
  const auto request = group_.request(claim->block, kind);
  if (!request) return from_group(request.error());
  waiting_[*request] = *claim;
  polls_ = 0;
  host_.modes.call_interrupt(host_.modes.host_code(wait_loop_));
  push_structure(host_.machine, host_.modes, *request);
  return {};
}

void SharedMemory::poll(Client& client) {
  using namespace std::chrono_literals;
  // A holder on another processor is often done sooner than a sleep would be.
  constexpr uint32_t eager_polls = 200;
  pc::Machine& machine = host_.machine;
  const auto request = waiting_.find(peek_structure<SharedRequestId>(machine, host_.modes));
  if (request == waiting_.end()) throw cpu::Fault{cpu::Exception::invalid_opcode};
  const SharedResult<void> result = group_.try_serialize(request->first);
  if (!result && is_contended(result.error())) {
    host_.modes.jump(host_.modes.host_code(wait_loop_));
    if (++polls_ > eager_polls) machine.clock.sleep(polls_ < 2 * eager_polls ? 100us : 2ms);
    return;
  }
  if (result) ++held_[request->second];
  waiting_.erase(request);
  for (int half = 0; half < 2; ++half) machine.cpu.pop(cpu::Width::dword);
  host_.modes.return_from_interrupt();
  Call call(host_, client);
  call.name(0x31, 0x0D02, "end of the wait");
  call.finish(from_group(result));
}

Result<void> SharedMemory::end_serialization(ClientId client, SharedHandle handle,
                                             Serialization kind) {
  const auto claim = claim_of(client, handle, kind);
  if (!claim) return claim.error();
  const auto held = held_.find(*claim);
  if (held == held_.end()) return Error::wrong_state;
  if (--held->second == 0) held_.erase(held);
  return from_group(group_.release(claim->block, kind));
}

Result<void> SharedMemory::cancel(ClientId client, SharedHandle handle, Serialization kind) {
  const auto claim = claim_of(client, handle, kind);
  if (!claim) return claim.error();
  return from_group(group_.cancel(claim->block, kind));
}

uint32_t SharedMemory::handles(ClientId client) const {
  return static_cast<uint32_t>(
      std::ranges::count_if(uses_, [&](const auto& use) { return use.second.client == client; }));
}

void SharedMemory::release(ClientId client) {
  std::erase_if(waiting_, [&](const auto& request) {
    if (request.second.client == client) group_.abandon(request.first);
    return request.second.client == client;
  });
  std::erase_if(held_, [&](const auto& held) {
    const auto& [claim, depth] = held;
    if (claim.client != client) return false;
    for (uint32_t i = 0; i < depth; ++i) static_cast<void>(group_.release(claim.block, claim.kind));
    return true;
  });
  for (auto use = uses_.begin(); use != uses_.end();)
    static_cast<void>(free(client, (use++)->first));
}

}  // namespace dosx::dpmi
