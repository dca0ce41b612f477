#include "dosx/dos/processes.h"

#include <algorithm>

#include "dosx/dos/names.h"

namespace dosx::dos {
namespace {

using namespace cpu::names;

constexpr uint16_t default_dta = offsetof(Psp, tail);
constexpr uint16_t segment_paragraphs = 0x1000;

constexpr std::array<std::pair<uint16_t SavedRegisters::*, cpu::Reg16>, 7> saved_general{{
    {&SavedRegisters::ax, ax},
    {&SavedRegisters::bx, bx},
    {&SavedRegisters::cx, cx},
    {&SavedRegisters::dx, dx},
    {&SavedRegisters::si, si},
    {&SavedRegisters::di, di},
    {&SavedRegisters::bp, bp},
}};

std::array<char, 8> owner_name(std::string_view path) {
  std::array<char, 8> name{};
  const std::string_view file = file_name(path);
  file.substr(0, file.find('.')).copy(name.data(), name.size());
  return name;
}

}  // namespace

void Bequest::set_tail(std::string_view text) {
  tail = {};
  tail.length = static_cast<uint8_t>(text.copy(tail.text.data(), tail.text.size() - 1));
  tail.text[tail.length] = '\r';
  text.remove_prefix(parse_fcb_name(text, parse_option::skip_separator, first_fcb));
  text.remove_prefix(std::min(text.find_first_of(" \t,;="), text.size()));
  parse_fcb_name(text, parse_option::skip_separator, second_fcb);
}

Processes::Processes(pc::Machine& machine, Sessions& sessions, DataSegment& data, Arena& arena,
                     Drives& drives, FileTable& files)
    : machine_(machine),
      data_(data),
      arena_(arena),
      drives_(drives),
      files_(files),
      cpm_entry_(add_cpm_entry()) {
  sessions.keep_per_session(is_djgpp_);
}

// The target of the far call at PSP:5, whose offset also tells CP/M programs their segment's size.
RealPtr Processes::add_cpm_entry() {
  constexpr uint16_t segment_size = 0xFEF0;
  while (machine_.stubs.next().offset % paragraph_size != 0) machine_.stubs.add_code({0x90});
  const RealPtr code = machine_.stubs.add_code({
      0x58,              // pop ax
      0x58,              // pop ax: the PSP
      0x55,              // push bp
      0x89, 0xE5,        // mov bp, sp
      0x87, 0x46, 0x02,  // xchg ax, [bp+2]: the near return address
      0x5D,              // pop bp
      0x50,              // push ax
      0x88, 0xCC,        // mov ah, cl
      0xCD, 0x21,        // int 21h
      0xCB,              // retf
  });
  return RealPtr::at(low_word((code.linear().value - segment_size) / paragraph_size), segment_size);
}

Psp Processes::fresh_psp(uint16_t segment, Psp psp) {
  psp.exit_code = {0xCD, 0x20};
  psp.cpm_call = 0x9A;
  psp.cpm_entry = cpm_entry_;
  psp.terminate_address = machine_.vector(vector::terminate);
  psp.break_handler = machine_.vector(vector::control_c);
  psp.error_handler = machine_.vector(vector::critical_error);
  psp.handle_count = sizeof(psp.handles);
  psp.handle_table = RealPtr::at(segment, offsetof(Psp, handles));
  psp.previous = {end_of_chain, end_of_chain};
  psp.version = dos_version;
  psp.dispatcher = {0xCD, 0x21, 0xCB};
  return psp;
}

void Processes::create_root() {
  constexpr uint16_t stack_paragraphs = 0x10;
  constexpr uint16_t size = psp_paragraphs + stack_paragraphs;
  const uint16_t root = *arena_.allocate(size, Mcb::owned_by_dos);
  arena_.mcb(root).set(&Mcb::owner, root);
  arena_.mcb(root).set(&Mcb::name, owner_name("COMMAND"));
  Psp psp = fresh_psp(root, {.memory_end = low_word(root + size), .parent = root});
  psp.handles.fill(closed_handle);
  data_.psp(root).store(psp);
  data_.sda.set(&Sda::current_psp, root);
  data_.sda.set(&Sda::dta, RealPtr::at(root, default_dta));
}

void Processes::copy_psp(uint16_t segment) {
  Psp psp = fresh_psp(segment, data_.psp(data_.current_psp()).load());
  psp.parent = 0;
  data_.psp(segment).store(psp);
}

void Processes::create_child_psp(uint16_t segment, uint16_t memory_end) {
  const uint16_t parent = data_.current_psp();
  Psp psp = fresh_psp(segment, data_.psp(parent).load());
  psp.memory_end = memory_end;
  psp.parent = parent;
  psp.handles.fill(closed_handle);
  data_.psp(segment).store(psp);
  files_.inherit(parent, segment);
  is_djgpp_[segment] = false;
  data_.sda.set(&Sda::current_psp, segment);
}

void Processes::save_caller() {
  const cpu::Cpu& cpu = machine_.cpu;
  const cpu::Registers& registers = machine_.cpu.registers();
  SavedRegisters saved{.ds = cpu.segment(ds),
                       .es = cpu.segment(es),
                       .return_address = machine_.here(),
                       .flags = low_word(registers.eflags)};
  for (const auto& [field, reg] : saved_general) saved.*field = registers.get(reg);
  const auto stack =
      RealPtr::at(cpu.segment(ss), low_word(registers.get(sp) - uint32_t{sizeof(saved)}));
  data_.memory.write(stack.linear(), saved);
  data_.psp(data_.current_psp()).set(&Psp::stack, stack);
}

void Processes::restore_caller() {
  const RealPtr stack = data_.psp(data_.current_psp()).get(&Psp::stack);
  const auto saved = data_.memory.read<SavedRegisters>(stack.linear());
  cpu::Cpu& cpu = machine_.cpu;
  for (const auto& [field, reg] : saved_general) cpu.registers().set(reg, saved.*field);
  cpu.load_segment(ds, saved.ds);
  cpu.load_segment(es, saved.es);
  cpu.load_segment(ss, stack.segment);
  cpu.registers().set(esp, (stack + sizeof(saved)).offset);
  cpu.load_flags(saved.flags, cpu::Width::word);
  machine_.jump(saved.return_address);
}

Result<Program> Processes::read_program(std::string_view path) {
  std::shared_ptr<OpenFile> file;
  Program program;
  if (const auto* builtin = drives_.builtin(path)) {
    const auto whole = drives_.true_name(path, Spelling::short_names);
    if (!whole) return whole.error();
    program.path = *whole;
    file = std::make_shared<MemoryFile>(*builtin);
  } else {
    const auto opened = open_path(drives_, path, Spelling::short_names, {});
    if (!opened) return opened.error();
    if (!opened->file) return Error::file_not_found;
    program.path = opened->node.short_path;
    file = opened->file;
  }
  auto image = Image::read(*file);
  if (!image) return image.error();
  program.image = std::move(*image);
  return program;
}

Result<uint16_t> Processes::place_environment(const Environment& environment,
                                              std::string_view program, uint16_t owner) {
  const auto strings = environment.block(program);
  if (!strings) return strings.error();
  const auto block =
      arena_.allocate(low_word(paragraphs_for(static_cast<uint32_t>(strings->size()))), owner);
  if (!block) return block.error().error;
  data_.memory.write_bytes(RealPtr::at(*block).linear(), bytes_of(*strings));
  return *block;
}

Result<void> Processes::set_environment(uint16_t psp, const Environment& environment,
                                        std::string_view program) {
  const auto block = place_environment(environment, program, psp);
  if (!block) return block.error();
  const uint16_t old = data_.psp(psp).get(&Psp::environment);
  if (old != 0) static_cast<void>(arena_.free(old));
  data_.psp(psp).set(&Psp::environment, *block);
  return {};
}

Result<uint16_t> Processes::allocate_program(const Image& image) {
  const uint32_t body = psp_paragraphs + image.paragraphs;
  uint32_t least = std::min<uint32_t>(body + 0x10, segment_paragraphs);
  uint32_t most = UINT16_MAX;
  if (const auto& header = image.header) {
    least = body + header->min_extra;
    if (header->max_extra != 0) most = std::max(least, body + header->max_extra);
  }
  const uint32_t size = std::max(least, std::min<uint32_t>(most, arena_.largest()));
  const auto block =
      arena_.allocate(low_word(std::min<uint32_t>(size, UINT16_MAX)), Mcb::owned_by_dos);
  if (!block) return block.error().error;
  return *block;
}

Result<Processes::Child> Processes::load(const Program& program, const Bequest& bequest) {
  const auto environment = place_environment(bequest.environment, program.path, Mcb::owned_by_dos);
  if (!environment) return environment.error();
  const Image& image = program.image;
  const auto block = allocate_program(image);
  if (!block) {
    static_cast<void>(arena_.free(*environment));
    return block.error();
  }
  const uint16_t psp = *block;
  const uint16_t size = arena_.mcb(psp).get(&Mcb::paragraphs);
  arena_.mcb(*environment).set(&Mcb::owner, psp);
  arena_.mcb(psp).set(&Mcb::owner, psp);
  arena_.mcb(psp).set(&Mcb::name, owner_name(program.path));

  machine_.set_vector(vector::terminate, machine_.here());
  create_child_psp(psp, psp + size);
  is_djgpp_[psp] = image.is_go32_stub();
  const memory::Ref<Psp> prefix = data_.psp(psp);
  prefix.set(&Psp::environment, *environment);
  prefix.set(&Psp::for_windows, {});
  prefix.set(&Psp::first_fcb, {bequest.first_fcb.drive, bequest.first_fcb.name});
  prefix.set(&Psp::second_fcb, {bequest.second_fcb.drive, bequest.second_fcb.name});
  prefix.set(&Psp::tail, bequest.tail);
  data_.sda.set(&Sda::dta, RealPtr::at(psp, default_dta));

  const auto validity = [&](const FcbHead& fcb) -> uint8_t {
    return drives_.numbered(fcb.drive) ? 0 : 0xFF;
  };
  Child child{
      .psp = psp,
      .drive_validity = make_word(validity(bequest.second_fcb), validity(bequest.first_fcb))};
  uint16_t base = psp + psp_paragraphs;
  if (const auto& header = image.header) {
    if (header->max_extra == 0 && header->min_extra == 0)
      base = low_word(psp + size - image.paragraphs);
    image.place(data_.memory, base, base);
    child.stack = RealPtr::at(base + header->stack_segment, header->stack_pointer);
    child.entry = RealPtr::at(base + header->entry.segment, header->entry.offset);
  } else {
    image.place(data_.memory, base, base);
    child.stack =
        RealPtr::at(psp, low_word(std::min(size, segment_paragraphs) * paragraph_size - 2));
    child.entry = RealPtr::at(psp, sizeof(Psp));
    data_.memory.write(child.stack.linear(), uint16_t{0});
  }
  return child;
}

void Processes::enter(const Child& child) {
  cpu::Cpu& cpu = machine_.cpu;
  cpu::Registers& registers = cpu.registers();
  // No document promises most of these, but small programs count on what MS-DOS leaves.
  registers.general = {};
  registers.set_flags(cpu::flag::iopl, true);
  registers.set(ax, child.drive_validity);
  registers.set(bx, child.drive_validity);
  registers.set(cx, 0x00FF);
  registers.set(dx, child.psp);
  registers.set(si, child.entry.offset);
  registers.set(di, child.stack.offset);
  registers.set(bp, 0x091C);
  registers.set(sp, child.stack.offset);
  cpu.load_segment(ss, child.stack.segment);
  cpu.load_segment(ds, child.psp);
  cpu.load_segment(es, child.psp);
  cpu.load_flags(cpu::flag::interrupt, cpu::Width::word);
  machine_.jump(child.entry);
}

void Processes::end(uint8_t code, Ending ending) {
  const uint16_t segment = data_.current_psp();
  data_.sda.set(&Sda::return_code, make_word(static_cast<uint8_t>(ending), code));
  for (const EndObserver& observer : observers_) observer(segment, ending == Ending::resident);

  const Psp psp = data_.psp(segment).load();
  machine_.set_vector(vector::terminate, psp.terminate_address);
  machine_.set_vector(vector::control_c, psp.break_handler);
  machine_.set_vector(vector::critical_error, psp.error_handler);
  // A shell makes itself its own parent, so that it outlives Ctrl-C.
  if (ending != Ending::resident && psp.parent != segment) {
    files_.close_all(segment);
    arena_.free_all(segment);
  }
  data_.sda.set(&Sda::current_psp, psp.parent);
  data_.sda.set(&Sda::dta, RealPtr::at(psp.parent, default_dta));
  data_.sda.set(&Sda::in_critical_error, 0);
  restore_caller();
  machine_.cpu.load_flags(cpu::flag::interrupt, cpu::Width::word);
  machine_.jump(psp.terminate_address);
}

void Processes::stay_resident(uint8_t code, uint16_t paragraphs) {
  constexpr uint16_t fewest_paragraphs = 6;
  const uint16_t psp = data_.current_psp();
  if (arena_.resize(psp, std::max(paragraphs, fewest_paragraphs))) {
    data_.psp(psp).set(&Psp::memory_end, psp + arena_.mcb(psp).get(&Mcb::paragraphs));
  }
  end(code, Ending::resident);
}

}  // namespace dosx::dos
