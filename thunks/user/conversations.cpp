#include "thunks/user/conversations.h"

#include <ddeml.h>

#include "krnl16/ansi.h"
#include "thunks/common/guest_memory.h"

namespace dosx::thunks::user {
namespace {

constexpr size_t most_of_a_kind = 0x4000;

}  // namespace

Conversations::Conversations(Kernel& kernel) : kernel_(kernel) {
  kernel.tasks.observe_end([this](const krnl16::Task& task) {
    for (const auto& [id, instance] : std::map(instances_)) {
      if (instance.task == task.serial) uninitialize(id);
    }
  });
}

uint32_t Conversations::failure(uint16_t error) {
  error_ = error;
  return 0;
}

uint32_t Conversations::notify(uint32_t instance, const Event& event, uint32_t unless_flag) {
  const auto found = instances_.find(instance);
  if (found == instances_.end() || (found->second.flags & unless_flag) != 0) return 0;
  std::vector<uint16_t> words{event.type, event.format};
  for (const uint32_t value :
       {event.conversation, event.topic, event.item, event.data, event.extra, 0U}) {
    words.insert(words.end(), {high_word(value), low_word(value)});
  }
  uint32_t result = 0;
  if (krnl16::Task* task = kernel_.tasks.find(found->second.task)) {
    kernel_.tasks.run_as(*task, [&, callback = found->second.callback] {
      const uint16_t stack = kernel_.machine.cpu.segment(cpu::Seg::ss);
      result =
          kernel_.bridge.call(callback, {.ax = stack, .ds = stack, .es = stack}, words).dx_ax();
    });
  }
  return result;
}

uint16_t Conversations::initialize(const FarPtr<uint32_t>& id, Far callback, uint32_t flags) {
  if ((flags & APPCLASS_MONITOR) != 0 || instances_.size() == most_of_a_kind)
    return DMLERR_DLL_USAGE;
  if (id.get() == 0) {
    id.set(++last_handle_);
  } else if (!instances_.contains(id.get())) {
    return DMLERR_INVALIDPARAMETER;
  }
  Instance& instance = instances_[id.get()];
  instance = {kernel_.tasks.current().serial, callback, flags, instance.services};
  return DMLERR_NO_ERROR;
}

bool Conversations::uninitialize(uint32_t instance) {
  for (const auto& [handle, end] : std::map(ends_)) {
    if (end.instance == instance) disconnect(handle);
  }
  return instances_.erase(instance) != 0;
}

bool Conversations::name_service(uint32_t instance, uint32_t service, uint16_t command) {
  const auto found = instances_.find(instance);
  if (found == instances_.end()) return false;
  Instance& own = found->second;
  if ((command & (DNS_FILTERON | DNS_FILTEROFF)) != 0) own.filters = (command & DNS_FILTERON) != 0;
  if ((command & DNS_REGISTER) != 0 && count_string(service, 1)) own.services.insert(service);
  if ((command & DNS_UNREGISTER) != 0) {
    std::erase_if(own.services, [&](uint32_t each) {
      return (service == 0 || each == service) && count_string(each, -1);
    });
  }
  return true;
}

uint32_t Conversations::add_string(const std::string& text) {
  constexpr size_t longest = 255;
  if (text.empty() || text.size() > longest) return 0;
  for (auto& [handle, entry] : strings_) {
    if (krnl16::ansi_upper(entry.first) != krnl16::ansi_upper(text)) continue;
    ++entry.second;
    return handle;
  }
  if (strings_.size() == most_of_a_kind) return failure(DMLERR_MEMORY_ERROR);
  strings_[++last_handle_] = {text, 1};
  return last_handle_;
}

bool Conversations::count_string(uint32_t handle, int change) {
  const auto found = strings_.find(handle);
  if (found == strings_.end()) return false;
  found->second.second += change;
  if (found->second.second == 0) strings_.erase(found);
  return true;
}

std::string Conversations::text_of(uint32_t handle) const {
  const auto found = strings_.find(handle);
  return found != strings_.end() ? found->second.first : "";
}

uint32_t Conversations::make_data(std::string_view bytes, bool is_owned) {
  data_[++last_handle_] = {krnl16::Handle::none, 0, is_owned};
  if (replace_data(last_handle_, bytes) != 0) return last_handle_;
  data_.erase(last_handle_);
  return 0;
}

uint32_t Conversations::replace_data(uint32_t handle, std::string_view bytes) {
  const auto found = data_.find(handle);
  if (found == data_.end()) return failure(DMLERR_INVALIDPARAMETER);
  krnl16::Block* block = kernel_.heap.find(make_block(kernel_, bytes));
  if (block == nullptr) return failure(DMLERR_MEMORY_ERROR);
  block->owner = krnl16::Handle::none;  // It may outlive its maker.
  free_block(kernel_, std::exchange(found->second.block, block->handle()));
  found->second.size = static_cast<uint32_t>(bytes.size());
  return handle;
}

std::pair<Far, uint32_t> Conversations::data_of(uint32_t handle) const {
  const auto found = data_.find(handle);
  if (found == data_.end()) return {};
  return {{0, selector_of(found->second.block)}, found->second.size};
}

std::string Conversations::bytes_in(uint32_t handle) const {
  const auto [place, size] = data_of(handle);
  return read_huge(kernel_.at(place), size);
}

bool Conversations::free_data(uint32_t handle) {
  const auto entry = data_.extract(handle);
  if (entry) free_block(kernel_, entry.mapped().block);
  return !entry.empty();
}

void Conversations::release_data(uint32_t handle) {
  if (data_.contains(handle) && !data_[handle].is_owned) free_data(handle);
}

uint32_t Conversations::connect(uint32_t instance, uint32_t service, uint32_t topic) {
  if (!instances_.contains(instance) || ends_.size() >= most_of_a_kind)
    return failure(DMLERR_INVALIDPARAMETER);
  for (const auto& [id, server] : std::map(instances_)) {
    const bool is_self = id == instance;
    const uint32_t refusals =
        APPCMD_CLIENTONLY | CBF_FAIL_CONNECTIONS | (is_self ? CBF_FAIL_SELFCONNECTIONS : 0);
    if (server.filters && !server.services.contains(service)) continue;
    if (low_word(notify(id, {.type = XTYP_CONNECT, .topic = topic, .item = service}, refusals)) ==
        0)
      continue;
    const uint32_t near_end = ++last_handle_;
    const uint32_t far_end = ++last_handle_;
    ends_[near_end] = {instance, far_end, topic};
    ends_[far_end] = {id, near_end, topic};
    count_string(topic, 1);
    notify(id, {XTYP_CONNECT_CONFIRM, 0, far_end, topic, service}, CBF_SKIP_CONNECT_CONFIRMS);
    return near_end;
  }
  return failure(DMLERR_NO_CONV_ESTABLISHED);
}

bool Conversations::disconnect(uint32_t conversation) {
  const auto own = ends_.extract(conversation);
  if (!own) return false;
  const auto other = ends_.extract(own.mapped().partner);
  for (const End* end : {&own.mapped(), &other.mapped()}) {
    for (const auto& [link, wants_data] : end->links) count_string(link.first, -1);
  }
  count_string(own.mapped().topic, -1);
  notify(other.mapped().instance, {XTYP_DISCONNECT, 0, other.key()}, CBF_SKIP_DISCONNECTS);
  return true;
}

uint32_t Conversations::transact(uint32_t conversation, uint16_t type, uint16_t format,
                                 uint32_t item, uint32_t data) {
  if (!ends_.contains(conversation)) return failure(DMLERR_NO_CONV_ESTABLISHED);
  const uint32_t far_end = ends_[conversation].partner;
  const uint32_t server = ends_[far_end].instance;
  const auto kind = static_cast<uint16_t>(type & ~(XTYPF_NODATA | XTYPF_ACKREQ));
  const Event event{kind, format, far_end, ends_[far_end].topic, item, data};
  uint32_t result = 0;
  if (kind == XTYP_REQUEST) {
    result = notify(server, event, CBF_FAIL_REQUESTS);
    if (!data_.contains(result)) result = 0;
    if (result != 0 && data_[result].is_owned) result = make_data(bytes_in(result));
  } else if (kind == XTYP_POKE || kind == XTYP_EXECUTE) {
    result = (notify(server, event, kind == XTYP_POKE ? CBF_FAIL_POKES : CBF_FAIL_EXECUTES) &
              DDE_FACK) != 0
                 ? TRUE
                 : FALSE;
  } else if (kind == XTYP_ADVSTART) {
    result = low_word(notify(server, event, CBF_FAIL_ADVISES)) != 0 && ends_.contains(far_end)
                 ? TRUE
                 : FALSE;
    if (result != 0 &&
        ends_[far_end].links.insert_or_assign({item, format}, (type & XTYPF_NODATA) == 0).second) {
      count_string(item, 1);
    }
  } else if (kind == XTYP_ADVSTOP && ends_[far_end].links.erase({item, format}) != 0) {
    notify(server, event, CBF_FAIL_ADVISES);
    count_string(item, -1);
    result = TRUE;
  }
  release_data(data);
  return result != 0 ? result : failure(DMLERR_NOTPROCESSED);
}

uint32_t Conversations::complete(uint32_t conversation, uint16_t format, uint32_t item,
                                 uint32_t result) {
  const auto own = ends_.find(conversation);
  if (own == ends_.end()) return 0;
  const uint32_t transaction = ++last_handle_;
  notify(own->second.instance,
         {XTYP_XACT_COMPLETE, format, conversation, own->second.topic, item, result, transaction});
  release_data(result);
  return transaction;
}

bool Conversations::post_advise(uint32_t instance, uint32_t topic, uint32_t item) {
  for (const auto& [handle, end] : std::map(ends_)) {
    if (end.instance != instance || (topic != 0 && end.topic != topic)) continue;
    for (const auto& [link, wants_data] : end.links) {
      if (item != 0 && link.first != item) continue;
      const uint32_t data =
          wants_data ? notify(instance, {XTYP_ADVREQ, link.second, handle, end.topic, link.first})
                     : 0;
      if (ends_.contains(end.partner) && (data != 0 || !wants_data)) {
        notify(ends_[end.partner].instance,
               {XTYP_ADVDATA, link.second, end.partner, end.topic, link.first, data});
      }
      release_data(data);
    }
  }
  return instances_.contains(instance);
}

}  // namespace dosx::thunks::user
