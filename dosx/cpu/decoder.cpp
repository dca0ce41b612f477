#include "dosx/cpu/decoder.h"

#include <algorithm>
#include <array>

#include "dosx/cpu/opcodes.h"
#include "dosx/memory/address.h"

namespace dosx::cpu {
namespace {

constexpr bool needs_modrm(Field field) { return field >= Field::rm8 && field <= Field::rm_as_reg; }

constexpr bool is_byte(Field field) {
  using enum Field;
  return field == rm8 || field == reg8 || field == opcode_reg8 || field == al || field == offset8 ||
         field == implied8;
}

bool may_lock(const Instruction& instruction) {
  using enum Op;
  constexpr std::array others{inc, dec, bit_not, neg, xadd, cmpxchg, xchg, bts, btr, btc};
  const Op op = instruction.op;
  return instruction.target.is_memory() &&
         ((op >= add && op < cmp) || std::ranges::find(others, op) != others.end());
}

class Decoder {
 public:
  Decoder(std::span<const uint8_t> bytes, bool big)
      : bytes_(bytes.first(std::min<size_t>(bytes.size(), max_instruction_length))), big_(big) {}

  std::optional<Instruction> run() {
    opcode_ = read_prefixes();
    if (opcode_ == 0x0F) opcode_ = escaped_opcodes + next();
    Encoding encoding = encoding_of(opcode_);
    if (encoding.group != 0 || needs_modrm(encoding.target)) out_.modrm = next();
    if (encoding.group != 0) encoding = encoding_in_group(encoding.group, middle());

    out_.op = encoding.op;
    out_.opcode = low_byte(opcode_);
    out_.size = is_byte(encoding.target) ? 1 : operand_size();
    out_.address_mask = wide_address() ? ~0U : 0xFFFF;
    out_.target = operand(encoding.target);
    out_.source = operand(encoding.source);
    out_.third = operand(encoding.third);
    if (override_) out_.seg = *override_;
    if (locked_ && !may_lock(out_)) out_.op = Op::invalid;

    if (position_ > bytes_.size()) {
      if (bytes_.size() < max_instruction_length) return std::nullopt;
      return Instruction{.op = Op::too_long, .length = max_instruction_length};
    }
    out_.length = static_cast<uint8_t>(position_);
    return out_;
  }

 private:
  uint8_t next() { return position_++ < bytes_.size() ? bytes_[position_ - 1] : 0; }
  uint32_t next_signed() { return static_cast<uint32_t>(static_cast<int8_t>(next())); }
  uint32_t next(uint32_t size) {
    uint32_t value = 0;
    for (uint32_t i = 0; i < size; ++i) value |= uint32_t{next()} << i * 8;
    return value;
  }
  uint8_t operand_size() const { return big_ != other_operand_size_ ? 4 : 2; }
  bool wide_address() const { return big_ != other_address_size_; }
  uint8_t mod() const { return out_.modrm >> 6; }
  uint8_t middle() const { return out_.modrm >> 3 & 7; }
  uint8_t low() const { return out_.modrm & 7; }

  uint8_t read_prefixes() {
    for (;;) {
      switch (const uint8_t byte = next()) {
        case 0x26:
        case 0x2E:
        case 0x36:
        case 0x3E: override_ = static_cast<Seg>(byte >> 3 & 3); break;
        case 0x64: override_ = Seg::fs; break;
        case 0x65: override_ = Seg::gs; break;
        case 0x66: other_operand_size_ = true; break;
        case 0x67: other_address_size_ = true; break;
        case 0xF0: locked_ = true; break;
        case 0xF2: out_.repeat = Repeat::while_unequal; break;
        case 0xF3: out_.repeat = Repeat::while_equal; break;
        default: return byte;
      }
    }
  }

  Operand operand(Field field) {
    using enum Field;
    switch (field) {
      case none:
      case implied8: return {};
      case memory:
        if (mod() == 3) out_.op = Op::invalid;
        [[fallthrough]];
      case rm8:
      case rm16:
      case rm:
        if (mod() == 3) return {Place::reg, low()};
        wide_address() ? read_address32() : read_address16();
        return {Place::memory};
      case reg8:
      case reg: return {Place::reg, middle()};
      case segment: return named_segment();
      case rm_as_reg: return {Place::reg, low()};
      case opcode_reg8:
      case opcode_reg: return {Place::reg, low_byte(opcode_ & 7)};
      case opcode_segment: return {Place::segment, implied_segment()};
      case al:
      case ax: return {Place::reg, static_cast<uint8_t>(Reg16::ax)};
      case cl: return {Place::reg, static_cast<uint8_t>(Reg8::cl)};
      case dx: return {Place::reg, static_cast<uint8_t>(Reg16::dx)};
      case offset8:
      case offset: out_.address.displacement = next(wide_address() ? 4 : 2); return {Place::memory};
      case imm8: out_.immediate = next(); break;
      case imm16: out_.immediate = next(2); break;
      case imm: out_.immediate = next(operand_size()); break;
      case signed8: out_.immediate = next_signed(); break;
      case one: out_.immediate = 1; break;
      case level: out_.extra = next() & 31; break;
      case far_pointer:
        out_.immediate = next(operand_size());
        out_.extra = low_word(next(2));
        break;
    }
    return {Place::immediate};
  }

  Operand named_segment() {
    const auto seg = static_cast<Seg>(middle());
    if (seg > Seg::gs || (seg == Seg::cs && out_.op == Op::load_segment)) out_.op = Op::invalid;
    return {Place::segment, middle()};
  }

  uint8_t implied_segment() const {
    if (out_.op != Op::load_pointer) return opcode_ >> 3 & 7;
    if (opcode_ >= escaped_opcodes) return opcode_ & 7;
    return static_cast<uint8_t>(opcode_ == 0xC4 ? Seg::es : Seg::ds);
  }

  void set_base(Reg32 reg) {
    out_.address.base = static_cast<uint8_t>(reg);
    out_.address.base_factor = 1;
    if (reg == Reg32::esp || reg == Reg32::ebp) out_.seg = Seg::ss;
  }

  void read_displacement(bool absolute, uint32_t size) {
    if (mod() == 1) out_.address.displacement = next_signed();
    if (mod() == 2 || absolute) out_.address.displacement = next(size);
  }

  void read_address16() {
    using enum Reg32;
    constexpr std::array bases{ebx, ebx, ebp, ebp, esi, edi, ebp, ebx};
    const bool absolute = mod() == 0 && low() == 6;
    if (!absolute) set_base(bases[low()]);
    if (low() < 4) {
      out_.address.index = static_cast<uint8_t>((low() & 1) != 0 ? edi : esi);
      out_.address.index_factor = 1;
    }
    read_displacement(absolute, 2);
  }

  void read_address32() {
    auto base = static_cast<Reg32>(low());
    if (base == Reg32::esp) {
      const uint8_t sib = next();
      base = static_cast<Reg32>(sib & 7);
      if (const uint8_t index = sib >> 3 & 7; static_cast<Reg32>(index) != Reg32::esp) {
        out_.address.index = index;
        out_.address.index_factor = low_byte(1U << (sib >> 6));
      }
    }
    const bool absolute = mod() == 0 && base == Reg32::ebp;
    if (!absolute) set_base(base);
    read_displacement(absolute, 4);
  }

  std::span<const uint8_t> bytes_;
  bool big_;
  size_t position_ = 0;
  uint16_t opcode_ = 0;
  std::optional<Seg> override_;
  bool other_operand_size_ = false;
  bool other_address_size_ = false;
  bool locked_ = false;
  Instruction out_;
};

}  // namespace

std::optional<Instruction> decode(std::span<const uint8_t> bytes, bool big) {
  return Decoder(bytes, big).run();
}

}  // namespace dosx::cpu
