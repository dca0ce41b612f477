#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "dosx/dpmi/context.h"
#include "dosx/dpmi/error.h"

namespace dosx::dpmi {

struct Host;

// What a client had not freed when it ended.
struct Leak {
  std::string client;
  uint32_t blocks = 0;
  uint64_t bytes = 0;
  uint32_t selectors = 0;
  uint32_t dos_blocks = 0;
  uint32_t callbacks = 0;
  uint32_t shared_blocks = 0;
  uint32_t locked_pages = 0;
};

// The start and end of clients.
class Clients {
 public:
  explicit Clients(Host& host);

  // What INT 2Fh function 1687h hands out.
  RealPtr entry() const { return entry_; }
  // Keeps the blocks of the next client below an address that it cannot reach beyond.
  void set_next_ceiling(Linear ceiling) { next_ceiling_ = ceiling; }
  Client* find(ClientId id) const;
  // The one that takes hardware interrupts: the latest that has not gone resident, of those that
  // no task switcher has swapped out.
  Client* primary() const;

  // Both from protected mode. A provider may keep `paragraphs` of DOS memory.
  void exit(Client& client, uint8_t code);
  void exit_as_provider(Client& client, uint8_t code, uint16_t paragraphs);
  // Reports to the user, and ends the client with exit code 255. Its parent goes on.
  void crash(Client& client, std::string_view cause);
  // PSP:2Ch holds a selector for the client, and must hold a segment for DOS.
  void show_environment_to_dos(const Client& client);

  // The last step of an end, which for a resident provider comes when it is unloaded.
  void release_memory(ClientId id);

  // Of the latest clients.
  const std::deque<Leak>& leaks() const { return leaks_; }

 private:
  // A descriptor from function 000Dh, kept out of the way of its owner's child or of other
  // sessions.
  struct Displaced {
    std::optional<ClientId> by;  // Empty while the owner's session is suspended.
    ClientId owner;
    Selector selector;
    cpu::Descriptor descriptor;
  };

  void enter();
  Result<Client*> create(cpu::Width width);
  Result<Context> first_context(Client& client, const Context& real);
  void inherit_handlers(Client& heir, const Client& resident);
  void displace_specific_selectors(std::optional<ClientId> by,
                                   const std::function<bool(const Client& owner)>& applies);
  bool is_present(const Client& client) const;
  void put_back(const Displaced& displaced);
  void on_session_switch(dos::SessionId left, dos::SessionId entered);
  void on_session_end(dos::SessionId session);
  void leave_through_dos(uint16_t function, uint16_t paragraphs);
  void on_process_end(uint16_t psp, bool stays_resident);
  void destroy(Client& client, bool keeps_memory = false);

  Host& host_;
  RealPtr entry_;
  std::vector<std::unique_ptr<Client>> clients_;  // Oldest first.
  std::vector<ClientId> free_ids_;
  std::vector<Displaced> displaced_;
  std::deque<Leak> leaks_;
  Linear next_ceiling_ = memory::layout::shared_blocks;
  uint32_t last_serial_ = 0;
};

}  // namespace dosx::dpmi
