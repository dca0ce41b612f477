// Compiles only if our structures are laid out as Wine's are.

#include <windef.h>

#include <cstddef>

#include "dosx/cpu/descriptor.h"
#include "dosx/ne/ne_format.h"

namespace ne = dosx::ne;
using dosx::cpu::Descriptor;

#define SAME(Ours, ours, Theirs, theirs)                            \
  static_assert(offsetof(Ours, ours) == offsetof(Theirs, theirs) && \
                sizeof(Ours{}.ours) == sizeof(Theirs{}.theirs))
#define IN_HEADER(ours, theirs) SAME(ne::Header, ours, IMAGE_OS2_HEADER, theirs)

static_assert(ne::dos_signature == IMAGE_DOS_SIGNATURE && ne::signature == IMAGE_OS2_SIGNATURE);

static_assert(sizeof(ne::DosHeader) == sizeof(IMAGE_DOS_HEADER));
SAME(ne::DosHeader, signature, IMAGE_DOS_HEADER, e_magic);
SAME(ne::DosHeader, header_paragraphs, IMAGE_DOS_HEADER, e_cparhdr);
SAME(ne::DosHeader, entry.offset, IMAGE_DOS_HEADER, e_ip);
SAME(ne::DosHeader, entry.segment, IMAGE_DOS_HEADER, e_cs);
SAME(ne::DosHeader, new_header, IMAGE_DOS_HEADER, e_lfanew);

static_assert(sizeof(ne::Header) == sizeof(IMAGE_OS2_HEADER));
IN_HEADER(signature, ne_magic);
IN_HEADER(entry_table, ne_enttab);
IN_HEADER(entry_table_size, ne_cbenttab);
IN_HEADER(checksum, ne_crc);
IN_HEADER(flags, ne_flags);
IN_HEADER(automatic_data, ne_autodata);
IN_HEADER(heap_size, ne_heap);
IN_HEADER(stack_size, ne_stack);
IN_HEADER(entry, ne_csip);
IN_HEADER(stack, ne_sssp);
IN_HEADER(segment_count, ne_cseg);
IN_HEADER(module_count, ne_cmod);
IN_HEADER(nonresident_size, ne_cbnrestab);
IN_HEADER(segment_table, ne_segtab);
IN_HEADER(resource_table, ne_rsrctab);
IN_HEADER(resident_names, ne_restab);
IN_HEADER(module_table, ne_modtab);
IN_HEADER(imported_names, ne_imptab);
IN_HEADER(nonresident_names, ne_nrestab);
IN_HEADER(movable_entries, ne_cmovent);
IN_HEADER(sector_shift, ne_align);
IN_HEADER(resource_segments, ne_cres);
IN_HEADER(system, ne_exetyp);
IN_HEADER(other_flags, ne_flagsothers);
IN_HEADER(windows_version, ne_expver);

static_assert(sizeof(Descriptor) == sizeof(LDT_ENTRY));
SAME(Descriptor, limit_low, LDT_ENTRY, LimitLow);
SAME(Descriptor, base_low, LDT_ENTRY, BaseLow);
SAME(Descriptor, base_middle, LDT_ENTRY, HighWord.Bytes.BaseMid);
SAME(Descriptor, access, LDT_ENTRY, HighWord.Bytes.Flags1);
SAME(Descriptor, extended, LDT_ENTRY, HighWord.Bytes.Flags2);
SAME(Descriptor, base_high, LDT_ENTRY, HighWord.Bytes.BaseHi);
