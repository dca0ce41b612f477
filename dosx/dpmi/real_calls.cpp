#include "dosx/dpmi/real_calls.h"

#include <algorithm>

#include "dosx/dpmi/host_layout.h"

namespace dosx::dpmi {
namespace {

using namespace cpu::names;

// Later records get lower stacks, so a routine that overruns its own harms none in use.
RealPtr stack_of(uint8_t record) {
  return RealPtr::at(real_stack_segment, low_word(0xFFFE - record * RealCalls::stack_size));
}

}  // namespace

RealCalls::RealCalls(pc::Machine& machine, ModeSwitch& modes, dos::Sessions& sessions)
    : machine_(machine), modes_(modes), sessions_(sessions) {
  sessions.observe(
      {std::bind_front(&RealCalls::swap_transfer_segment, this), [this](dos::SessionId ended) {
         suspended_transfers_.erase(ended);
         drop_if([&](const Record& record) { return record.session == ended; });
       }});
  for (uint8_t index = 0; index < max_depth; ++index) {
    records_[index].stub = machine.stubs.add_host_call([this, index] { on_return(index); });
  }
}

// A handler that jumps out of its call leaves the record behind. Nothing shows that at the time,
// but two calls from the very same stack position cannot both be waiting.
void RealCalls::drop_repeats() {
  for (auto older = in_flight_.begin(); older != in_flight_.end(); ++older) {
    const auto same_stack = [&](uint8_t newer) {
      return records_[newer].caller.stack() == records_[*older].caller.stack() &&
             records_[newer].session == records_[*older].session;
    };
    if (std::any_of(older + 1, in_flight_.end(), same_stack)) records_[*older].client = nullptr;
  }
  std::erase_if(in_flight_, [&](uint8_t index) { return records_[index].client == nullptr; });
}

uint8_t RealCalls::free_record() {
  if (in_flight_.size() == max_depth) drop_repeats();
  for (uint8_t index = 0; index < max_depth; ++index) {
    if (records_[index].client == nullptr) return index;
  }
  throw cpu::Fault{cpu::Exception::stack_fault, 0, "calls to real mode are nested too deeply",
                   machine_.cpu.segment(ss)};
}

RealPtr RealCalls::spare_stack() {
  return stack_of(in_flight_.size() == max_depth ? in_flight_.back() : free_record());
}

void RealCalls::call(Request request, Continuation continuation) {
  const uint8_t index = free_record();
  Record& record = records_[index];
  Context& start = request.start;
  RealPtr stack = RealPtr::at(start[ss], start.registers.get(sp));
  if (stack.is_null()) stack = stack_of(index);
  const auto push = [&](uint16_t word) {
    stack.offset -= 2;
    machine_.memory.write(stack.linear(), word);
  };
  for (size_t i = request.arguments.size(); i >= 2; i -= 2) {
    push(make_word(request.arguments[i - 1], request.arguments[i - 2]));
  }
  if (request.frame == Frame::interrupt) {
    push(low_word(start.registers.eflags));
    start.registers.set_flags(cpu::flag::interrupt | cpu::flag::trap, false);
  }
  push(record.stub.segment);
  push(record.stub.offset);
  start.set_stack(stack);
  // The BIOS leaves the vectors that are meant for users empty.
  if (start.code() == FarAddress{}) start.set_code(machine_.unused_vector());

  record.client = modes_.current();
  record.session = sessions_.current();
  record.caller = modes_.capture();
  record.continuation = std::move(continuation);
  record.transfer_end = std::max(request.transfer_end, transfer_used());
  in_flight_.push_back(index);
  modes_.enter_real(start);
}

// The later calls of the same session have been abandoned.
void RealCalls::drop_from(uint8_t first) {
  const dos::SessionId session = records_[first].session;
  const auto is_over = [&](uint8_t index) {
    if (records_[index].session == session) records_[index].client = nullptr;
    return records_[index].client == nullptr;
  };
  in_flight_.erase(std::remove_if(std::ranges::find(in_flight_, first), in_flight_.end(), is_over),
                   in_flight_.end());
}

void RealCalls::on_return(uint8_t index) {
  Record& record = records_[index];
  if (record.client == nullptr) {
    machine_.crash("real-mode code returned to a call from protected mode that is over");
    return;
  }
  // The stub is reached in protected mode when a continuation is tried again.
  if (!modes_.is_protected()) record.returned = modes_.capture();
  Client& client = *record.client;
  const Context returned = record.returned;
  Continuation continuation = std::move(record.continuation);
  drop_from(index);
  modes_.enter_protected(client, record.caller);
  try {
    if (continuation) continuation(returned);
  } catch (const memory::PageFault&) {
    record.client = &client;
    record.continuation = std::move(continuation);
    in_flight_.push_back(index);
    modes_.jump(modes_.host_code(record.stub));
    throw;
  }
}

Context RealCalls::reflected_context(RealPtr handler) const {
  Context context{machine_.cpu.registers()};
  context.registers.set_flags(cpu::flag::trap, false);
  context[ds] = context[es] = transfer_segment;
  context.set_code(handler);
  context.set_stack(RealPtr{});
  return context;
}

void RealCalls::take_results(const Context& returned) {
  cpu::Registers& registers = machine_.cpu.registers();
  const uint32_t stack_pointer = registers.get(esp);
  registers.general = returned.registers.general;
  registers.set(esp, stack_pointer);
  registers.eflags = (registers.eflags & ~cpu::flag::arithmetic) |
                     (returned.registers.eflags & cpu::flag::arithmetic);
}

void RealCalls::reflect(RealPtr handler) {
  call({reflected_context(handler)}, [this](const Context& returned) { take_results(returned); });
}

void RealCalls::reflect_invisibly(RealPtr handler) {
  Context start = reflected_context(handler);
  start.registers.set_flags(cpu::flag::interrupt, false);
  call({start}, nullptr);
}

uint32_t RealCalls::transfer_used(dos::SessionId session) const {
  for (auto index = in_flight_.rbegin(); index != in_flight_.rend(); ++index) {
    if (records_[*index].session == session) return records_[*index].transfer_end;
  }
  return 0;
}

// A switcher saves only DOS's own memory, and the transfer segment lies above that.
void RealCalls::swap_transfer_segment(dos::SessionId left, dos::SessionId entered) {
  const Linear start = RealPtr::at(transfer_segment).linear();
  std::vector<uint8_t>& saved = suspended_transfers_[left];
  saved.resize(transfer_used(left));
  machine_.memory.read_bytes(start, saved);
  machine_.memory.write_bytes(start, std::exchange(suspended_transfers_[entered], {}));
}

void RealCalls::drop_if(const std::function<bool(const Record&)>& is_over) {
  std::erase_if(in_flight_, [&](uint8_t index) {
    if (is_over(records_[index])) records_[index].client = nullptr;
    return records_[index].client == nullptr;
  });
}

void RealCalls::forget(const Client& client) {
  drop_if([&](const Record& record) { return record.client == &client; });
}

}  // namespace dosx::dpmi
