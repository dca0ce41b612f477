#pragma once

#include "dosx/dpmi/translate/translation.h"

// The rules of INT 21h that take more than a line.
namespace dosx::dpmi::translate {

// dos_files.cpp
void read_file(Translation& t);
void write_file(Translation& t);
void set_dta(Translation& t);
// Lends DOS a copy of the client's DTA for this call.
void use_dta(Translation& t, uint32_t size);
void pass_fcb(Translation& t);
void search_by_fcb(Translation& t);
void transfer_by_fcb(Translation& t);
void generic_ioctl(Translation& t);

// dos_processes.cpp
void end_task(Translation& t);
void create_psp(Translation& t);
void set_psp(Translation& t);
void get_psp(Translation& t);
void execute(Translation& t);

// dos_segments.cpp
void allocate_segment(Translation& t);
void free_segment(Translation& t);
void resize_segment(Translation& t);

// Ends a call that the host answers by itself.
void answer(Translation& t, dos::Error error = dos::Error::none);

}  // namespace dosx::dpmi::translate
