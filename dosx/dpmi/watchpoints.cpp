#include "dosx/dpmi/watchpoints.h"

namespace dosx::dpmi {

using Kind = cpu::Watchpoint::Kind;

bool Watchpoints::owns(ClientId owner, uint16_t handle) const {
  return handle < slots_.size() && slots_[handle] && slots_[handle]->owner == owner;
}

Result<uint16_t> Watchpoints::set(ClientId owner, Linear address, uint8_t size, uint8_t kind) {
  if (Kind{kind} > Kind::read_write) return Error::bad_value;
  if (Kind{kind} == Kind::execute) size = 1;
  if (size != 1 && size != 2 && size != 4) return Error::bad_value;
  if (address.value % size != 0) return Error::bad_linear_address;
  for (uint8_t handle = 0; handle < 4; ++handle) {
    if (slots_[handle]) continue;
    slots_[handle] = {owner, Kind{kind}};
    cpu_.set_watchpoint(handle, cpu::Watchpoint{address, size, Kind{kind}});
    return handle;
  }
  return Error::no_handle;
}

Result<void> Watchpoints::remove(ClientId owner, uint16_t handle) {
  if (!owns(owner, handle)) return Error::bad_handle;
  slots_[handle].reset();
  cpu_.set_watchpoint(low_byte(handle), std::nullopt);
  return {};
}

Result<bool> Watchpoints::was_hit(ClientId owner, uint16_t handle) const {
  if (!owns(owner, handle)) return Error::bad_handle;
  return slots_[handle]->hit;
}

Result<void> Watchpoints::clear_hit(ClientId owner, uint16_t handle) {
  if (!owns(owner, handle)) return Error::bad_handle;
  slots_[handle]->hit = false;
  return {};
}

void Watchpoints::release(ClientId owner) {
  for (size_t handle = 0; handle < slots_.size(); ++handle) {
    static_cast<void>(remove(owner, static_cast<uint16_t>(handle)));
  }
}

void Watchpoints::note_hits(uint32_t status) {
  for (size_t handle = 0; handle < slots_.size(); ++handle) {
    if (slots_[handle] && (status >> handle & 1) != 0) slots_[handle]->hit = true;
  }
}

bool Watchpoints::any_executes(uint32_t status) const {
  for (size_t handle = 0; handle < slots_.size(); ++handle) {
    if (slots_[handle] && (status >> handle & 1) != 0 && slots_[handle]->kind == Kind::execute) {
      return true;
    }
  }
  return false;
}

}  // namespace dosx::dpmi
