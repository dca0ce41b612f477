// clang-format off
#include "thunks/user/conversations.h"
#include <ddeml.h>
// clang-format on

#include "krnl16/ansi.h"
#include "thunks/common/guest_memory.h"
#include "thunks/user/exports.h"

namespace dosx::thunks::user {
namespace {

constexpr uint32_t largest_data = 16U << 20U;

uint32_t client_transaction(Conversations& dde, Bytes data, uint32_t size, uint32_t conversation,
                            uint32_t item, uint16_t format, uint16_t type, uint32_t timeout,
                            FarPtr<uint32_t> outcome) {
  // With this size, the pointer is a data handle.
  uint32_t handle = size == UINT32_MAX ? data.address().value() : 0;
  if (size != UINT32_MAX && !data.is_null()) handle = dde.make_data(read_huge(data, size));
  uint32_t result = dde.transact(conversation, type, format, item, handle);
  uint32_t status = result != 0 ? DDE_FACK : DDE_FNOTPROCESSED;
  if (timeout == TIMEOUT_ASYNC) {
    status = dde.complete(conversation, format, item, result);
    result = status != 0 ? TRUE : FALSE;
  }
  if (!outcome.is_null()) outcome.set(status);
  return result;
}

uint32_t create_data(Conversations& dde, uint32_t /*instance*/, Bytes source, uint32_t size,
                     uint32_t offset, uint32_t /*item*/, uint16_t /*format*/, uint16_t flags) {
  if (size > largest_data) return 0;
  return dde.make_data(
      source.is_null() ? std::string(size, '\0') : read_huge(source.huge_plus(offset), size),
      (flags & HDATA_APPOWNED) != 0);
}

uint32_t add_data(Conversations& dde, uint32_t handle, Bytes source, uint32_t size,
                  uint32_t offset) {
  if (uint64_t{offset} + size > largest_data) return 0;
  std::string bytes = dde.bytes_in(handle);
  bytes.resize(std::max<size_t>(bytes.size(), offset + size));
  return dde.replace_data(handle, bytes.replace(offset, size, read_huge(source, size)));
}

uint32_t get_data(Conversations& dde, uint32_t handle, Bytes out, uint32_t room, uint32_t offset) {
  std::string bytes = dde.bytes_in(handle);
  if (!out.is_null()) {
    bytes = bytes.substr(std::min<size_t>(offset, bytes.size()), room);
    write_huge(out, bytes);
  }
  return static_cast<uint32_t>(bytes.size());
}

}  // namespace

Exports ddeml_exports() {
  using Dde = Conversations;
  using Long = uint32_t;
  using Word = uint16_t;
  return {
      far_pascal(2, "DdeInitialize",
                 [](Dde& dde, FarPtr<Long> id, Far callback, Long flags, Long) {
                   return dde.initialize(id, callback, flags);
                 }),
      far_pascal(3, "DdeUninitialize",
                 [](Dde& dde, Long instance) { return dde.uninitialize(instance); }),
      far_pascal(7, "DdeConnect",
                 [](Dde& dde, Long instance, Long service, Long topic, Far) {
                   return dde.connect(instance, service, topic);
                 }),
      far_pascal(8, "DdeDisconnect",
                 [](Dde& dde, Long conversation) { return dde.disconnect(conversation); }),
      far_pascal(11, "DdeClientTransaction", client_transaction),
      far_pascal(13, "DdePostAdvise",
                 [](Dde& dde, Long instance, Long topic, Long item) {
                   return dde.post_advise(instance, topic, item);
                 }),
      far_pascal(14, "DdeCreateDataHandle", create_data),
      far_pascal(15, "DdeAddData", add_data),
      far_pascal(16, "DdeGetData", get_data),
      far_pascal(17, "DdeAccessData",
                 [](Dde& dde, Long handle, FarPtr<Long> size) {
                   if (!size.is_null()) size.set(dde.data_of(handle).second);
                   return dde.data_of(handle).first;
                 }),
      far_pascal(18, "DdeUnaccessData",
                 [](Dde& dde, Long handle) { return !dde.data_of(handle).first.is_null(); }),
      far_pascal(19, "DdeFreeDataHandle",
                 [](Dde& dde, Long handle) { return dde.free_data(handle); }),
      far_pascal(20, "DdeGetLastError", [](Dde& dde, Long) { return dde.take_error(); }),
      far_pascal(21, "DdeCreateStringHandle",
                 [](Dde& dde, Long, Text text, Word) { return dde.add_string(text.or_empty()); }),
      far_pascal(22, "DdeFreeStringHandle",
                 [](Dde& dde, Long, Long string) { return dde.count_string(string, -1); }),
      far_pascal(23, "DdeQueryString",
                 [](Dde& dde, Long, Long string, Bytes out, Long room, Word) {
                   const std::string text = dde.text_of(string);
                   return out.is_null() ? static_cast<Long>(text.size()) : out.put_text(text, room);
                 }),
      far_pascal(24, "DdeKeepStringHandle",
                 [](Dde& dde, Long, Long string) { return dde.count_string(string, 1); }),
      far_pascal(27, "DdeNameService",
                 [](Dde& dde, Long instance, Long service, Long, Word command) -> Long {
                   return dde.name_service(instance, service, command) ? 1 : 0;
                 }),
      far_pascal(36, "DdeCmpStringHandles",
                 [](Dde& dde, Long first, Long second) -> int16_t {
                   if (first == second) return 0;
                   return krnl16::ansi_upper(dde.text_of(first)) <
                                  krnl16::ansi_upper(dde.text_of(second))
                              ? -1
                              : 1;
                 }),
  };
}

}  // namespace dosx::thunks::user
