#pragma once

#include <set>

#include "thunks/common/win32.h"

namespace dosx::thunks::user {

// The DDE management library, between the tasks of this process. A transaction is a direct call of
// the partner's callback, so it is over when it returns. Every handle is a number from one series.
class Conversations {
 public:
  explicit Conversations(Kernel& kernel);

  uint16_t initialize(const FarPtr<uint32_t>& id, Far callback, uint32_t flags);
  bool uninitialize(uint32_t instance);
  bool name_service(uint32_t instance, uint32_t service, uint16_t command);
  uint16_t take_error() { return std::exchange(error_, 0); }

  // Strings are counted, and equal whatever their case.
  uint32_t add_string(const std::string& text);
  bool count_string(uint32_t handle, int change);
  std::string text_of(uint32_t handle) const;

  uint32_t make_data(std::string_view bytes, bool is_owned = false);
  // Where the bytes lie, and how many there are.
  std::pair<Far, uint32_t> data_of(uint32_t handle) const;
  std::string bytes_in(uint32_t handle) const;
  uint32_t replace_data(uint32_t handle, std::string_view bytes);
  bool free_data(uint32_t handle);

  uint32_t connect(uint32_t instance, uint32_t service, uint32_t topic);
  bool disconnect(uint32_t conversation);
  uint32_t transact(uint32_t conversation, uint16_t type, uint16_t format, uint32_t item,
                    uint32_t data);
  // Tells a client the outcome of a transaction that it did not want to wait for.
  uint32_t complete(uint32_t conversation, uint16_t format, uint32_t item, uint32_t result);
  bool post_advise(uint32_t instance, uint32_t topic, uint32_t item);

 private:
  struct Instance {
    uint32_t task;
    Far callback;
    uint32_t flags;
    std::set<uint32_t> services;
    bool filters = true;
  };
  // One end of a conversation.
  struct End {
    uint32_t instance, partner, topic;
    // At the server's end: the items and formats that are watched, and whether data is wanted.
    std::map<std::pair<uint32_t, uint16_t>, bool> links;
  };
  struct Data {
    krnl16::Handle block;
    uint32_t size;
    bool is_owned;  // By its maker, so that passing it on does not free it.
  };
  struct Event {
    uint16_t type;
    uint16_t format = 0;
    uint32_t conversation = 0, topic = 0, item = 0, data = 0, extra = 0;
  };

  uint32_t notify(uint32_t instance, const Event& event, uint32_t unless_flag = 0);
  uint32_t failure(uint16_t error);
  void release_data(uint32_t handle);

  Kernel& kernel_;
  std::map<uint32_t, Instance> instances_;
  std::map<uint32_t, End> ends_;
  std::map<uint32_t, std::pair<std::string, int64_t>> strings_;
  std::map<uint32_t, Data> data_;
  uint32_t last_handle_ = 0x10000;
  uint16_t error_ = 0;
};

}  // namespace dosx::thunks::user
