#pragma once

#include "dosx/memory/layout.h"

// What the host keeps in guest memory, and where.
namespace dosx::dpmi {

// Each has a locked stack of its own, and their number bounds the nesting of DPMI programs.
inline constexpr uint8_t max_clients = 26;
inline constexpr uint32_t locked_stack_size = 0x8000;

inline constexpr Linear ldt_address = memory::layout::host_tables;
inline constexpr Linear gdt_address = ldt_address + 0x10000;
inline constexpr Linear locked_stacks_address = gdt_address + 0x10000;
static_assert(locked_stacks_address + max_clients * locked_stack_size <= memory::layout::pool);

// 64 KiB each.
inline constexpr uint16_t transfer_segment = memory::layout::host_ram.value >> 4;
inline constexpr uint16_t real_stack_segment = transfer_segment + 0x1000;

// The GDT.
inline constexpr Selector ldt_selector{0x08};
inline constexpr Selector bios_data_selector{0x40};
// The ROM as code, through which the host's stubs are reached from protected mode.
inline constexpr Selector host_code_selector{0x48};
inline constexpr uint32_t gdt_limit = 0x4F;

// Where clients run, unless Host::set_ring() says otherwise.
inline constexpr uint8_t client_ring = 3;
inline constexpr uint8_t processor_type = 4;  // A 486.

}  // namespace dosx::dpmi
