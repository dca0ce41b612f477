// OLE with no partner: clients' documents hold no objects, and no client ever calls a server.
// Write, Cardfile and Paintbrush need that much to start.

#include "thunks/common/handles.h"
#include "thunks/libraries/modules.h"

namespace dosx::thunks::libraries {
namespace {

enum class OleStatus : uint32_t { ok = 0, memory = 4, clipboard = 11, protocol = 15, handle = 18 };

// What programs have registered, each by its pointer to a table of methods.
class OleRegister {
 public:
  explicit OleRegister(Kernel& /*kernel*/) {}

  OleStatus add(Far object, const FarPtr<uint32_t>& to) {
    if (objects_.size() == UINT16_MAX) return OleStatus::memory;
    to.set(++last_);
    objects_[last_] = object;
    return OleStatus::ok;
  }
  OleStatus check(uint32_t handle) const {
    return objects_.contains(handle) ? OleStatus::ok : OleStatus::handle;
  }
  std::optional<Far> remove(uint32_t handle) {
    const auto node = objects_.extract(handle);
    return node ? std::optional(node.mapped()) : std::nullopt;
  }

 private:
  std::map<uint32_t, Far> objects_;
  uint32_t last_ = 0;
};

// These have no methods.
struct ClientDocuments : OleRegister {
  using OleRegister::OleRegister;
};

// Servers and their documents.
struct ServerObjects : OleRegister {
  using OleRegister::OleRegister;
};

OleStatus revoke(Kernel& kernel, ServerObjects& all, uint32_t handle) {
  constexpr uint32_t release_method = 5 * sizeof(Far);
  const std::optional<Far> object = all.remove(handle);
  if (!object) return OleStatus::handle;
  const Far release = kernel.at(kernel.at(*object).load<Far>() + release_method).load<Far>();
  kernel.bridge.call_back(release, {object->selector.value, object->offset});
  return OleStatus::ok;
}

OleStatus check_document(ClientDocuments& all, uint32_t document) { return all.check(document); }

OleStatus nothing_to_paste(Text /*protocol*/, uint16_t /*rendering*/, uint16_t /*format*/) {
  return OleStatus::clipboard;
}

OleStatus refuse_object(Kernel& kernel, const FarPtr<Far>& object) {
  kernel.machine.log.missing("an OLE object");
  object.set({});
  return OleStatus::protocol;
}

OleStatus refuse_clipboard(Kernel& kernel, Text /*protocol*/, Far /*client*/, uint32_t /*document*/,
                           Text /*name*/, FarPtr<Far> object, uint16_t /*rendering*/,
                           uint16_t /*format*/) {
  return refuse_object(kernel, object);
}

}  // namespace

Exports ole_client_exports() {
  return {
      far_pascal(4, "OleLoadFromStream",
                 [](Kernel& k, Far, Text, Far, uint32_t, Text, FarPtr<Far> object) {
                   return refuse_object(k, object);
                 }),
      far_pascal(9, "OleQueryLinkFromClip", nothing_to_paste),
      far_pascal(10, "OleQueryCreateFromClip", nothing_to_paste),
      far_pascal(11, "OleCreateLinkFromClip", refuse_clipboard),
      far_pascal(12, "OleCreateFromClip", refuse_clipboard),
      far_pascal(34, "OleCreate",
                 [](Kernel& k, Text, Far, Text, uint32_t, Text, FarPtr<Far> object, uint16_t,
                    uint16_t) { return refuse_object(k, object); }),
      far_pascal(38, "OleCreateFromFile",
                 [](Kernel& k, Text, Far, Text, Text, uint32_t, Text, FarPtr<Far> object, uint16_t,
                    uint16_t) { return refuse_object(k, object); }),
      far_pascal(41, "OleRegisterClientDoc",
                 [](ClientDocuments& all, Text, Text, uint32_t, FarPtr<uint32_t> to) {
                   return all.add({}, to);
                 }),
      far_pascal(42, "OleRevokeClientDoc",
                 [](ClientDocuments& all, uint32_t document) {
                   return all.remove(document) ? OleStatus::ok : OleStatus::handle;
                 }),
      far_pascal(43, "OleRenameClientDoc",
                 [](ClientDocuments& all, uint32_t document, Text) { return all.check(document); }),
      far_pascal(44, "OleRevertClientDoc", check_document),
      far_pascal(45, "OleSavedClientDoc", check_document),
      far_pascal(47, "OleEnumObjects",
                 [](ClientDocuments& all, uint32_t document, FarPtr<Far> next) {
                   next.set({});
                   return all.check(document);
                 }),
      far_pascal(60, "OleIsDcMeta", [](HDC dc) { return GetObjectType(dc) == OBJ_METADC; }),
  };
}

Exports ole_server_exports() {
  const auto check = [](ServerObjects& all, uint32_t handle) { return all.check(handle); };
  return {
      far_pascal(2, "OleRegisterServer",
                 [](ServerObjects& all, Text, Far server, FarPtr<uint32_t> to, uint16_t, uint16_t) {
                   return all.add(server, to);
                 }),
      far_pascal(3, "OleRevokeServer", revoke),
      far_pascal(4, "OleBlockServer", check),
      far_pascal(5, "OleUnblockServer",
                 [](ServerObjects& all, uint32_t server, FarPtr<uint16_t> has_requests) {
                   has_requests.set(FALSE);
                   return all.check(server);
                 }),
      far_pascal(6, "OleRegisterServerDoc",
                 [](ServerObjects& all, uint32_t, Text, Far document, FarPtr<uint32_t> to) {
                   return all.add(document, to);
                 }),
      far_pascal(7, "OleRevokeServerDoc", revoke),
      far_pascal(8, "OleRenameServerDoc",
                 [](ServerObjects& all, uint32_t document, Text) { return all.check(document); }),
      far_pascal(9, "OleRevertServerDoc", check),
      far_pascal(10, "OleSavedServerDoc", check),
  };
}

}  // namespace dosx::thunks::libraries
