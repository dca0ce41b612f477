#include "dosx/abi/far_ptr.h"

#include "dosx/dos/open_file.h"

namespace dosx::abi {
namespace {

cpu::Fault bad_pointer(Selector selector, const char* cause) {
  return {cpu::Exception::general_protection, 0, cause, selector.value};
}

}  // namespace

Bytes Bytes::huge_plus(uint32_t bytes) const {
  const uint32_t offset = address_.offset + bytes;
  const Selector tile{low_word(address_.selector.value + high_word(offset) * huge_increment)};
  return {*machine_, {low_word(offset), tile}};
}

cpu::Descriptor Bytes::segment(cpu::Access access) const {
  const Selector selector = address_.selector;
  const std::optional<cpu::Descriptor> descriptor = machine_->cpu.descriptor(selector);
  if (!descriptor || !descriptor->has(cpu::rights::segment)) {
    throw bad_pointer(selector, "a function was given a pointer with no segment");
  }
  if (access == cpu::Access::write
          ? !descriptor->is_data() || !descriptor->has(cpu::rights::writable)
          : descriptor->is_code() && !descriptor->has(cpu::rights::readable)) {
    throw bad_pointer(selector, "a function was given a pointer without the rights that it needs");
  }
  if (!descriptor->is_present()) {
    throw cpu::Fault{cpu::Exception::segment_not_present, selector.value & ~3U,
                     "a function was given a pointer into it", selector.value};
  }
  return *descriptor;
}

Linear Bytes::check(uint32_t size, cpu::Access access) const {
  if (size == 0) return {};
  const cpu::Descriptor descriptor = segment(access);
  const uint64_t last = uint64_t{address_.offset} + size - 1;
  if (descriptor.is_expand_down() ? address_.offset <= descriptor.limit() || last >= segment_span
                                  : last > descriptor.limit()) {
    throw bad_pointer(address_.selector, "a function was given a pointer beyond the segment limit");
  }
  return descriptor.base() + address_.offset;
}

std::string Bytes::read(uint32_t size) const {
  const Linear start = check(size, cpu::Access::read);
  std::string bytes(size, '\0');
  machine_->memory.read_bytes(start, {reinterpret_cast<uint8_t*>(bytes.data()), size});
  return bytes;
}

void Bytes::write(std::string_view bytes) const {
  machine_->memory.write_bytes(check(static_cast<uint32_t>(bytes.size()), cpu::Access::write),
                               dos::bytes_of(bytes));
}

std::string Bytes::text(uint32_t limit) const {
  if (limit == 0) return {};
  const Linear start = check(1, cpu::Access::read);
  const cpu::Descriptor descriptor = segment(cpu::Access::read);
  const uint32_t last = descriptor.is_expand_down()
                            ? segment_span - 1
                            : std::min(descriptor.limit(), segment_span - 1);
  const uint32_t room = last - address_.offset + 1;
  std::string text = machine_->memory.read_string(start, std::min(limit, room));
  if (text.size() == room && room < limit) {
    throw bad_pointer(address_.selector, "a function was given a string with no end");
  }
  return text;
}

uint16_t Bytes::put_text(std::string_view text, uint32_t room) const {
  if (room == 0) return 0;
  const std::string fitting(text.substr(0, room - 1));
  write({fitting.c_str(), fitting.size() + 1});
  return static_cast<uint16_t>(fitting.size());
}

}  // namespace dosx::abi
